import path from 'node:path';

/** `env` without what would show another Python's packages to a venv. */
export function withoutPythonPaths(env) {
  const foreign = ['PYTHONPATH', 'PYTHONHOME', 'PIP_USER', 'PIP_TARGET', 'PIP_PREFIX'];
  return Object.fromEntries(Object.entries(env).filter(([name]) => !foreign.includes(name)));
}

/** Makes `folder` a virtual environment and runs `pip install` in it with `pipArguments`. */
export async function createVenv(run, python, folder, pipArguments) {
  const env = withoutPythonPaths(process.env);
  await run([python.executable, '-m', 'venv', folder], { env });
  // Compiling every module beforehand takes longer than the download; few are ever imported.
  const install = ['-m', 'pip', 'install', '--no-compile', '--disable-pip-version-check'];
  await run([path.join(folder, 'bin', 'python'), ...install, ...pipArguments], { env });
}
