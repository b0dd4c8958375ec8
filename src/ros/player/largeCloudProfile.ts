import { existsSync } from 'node:fs';
import path from 'node:path';

const PROFILE = path.join(import.meta.dirname, '..', '..', '..', 'config', 'fastdds.xml');
/** These have Fast DDS 2, which knows only the variable's old name. Later ones warn about it. */
const OLD_NAME_DISTROS = ['humble', 'iron', 'jazzy'];
const DEFAULT_FILES = ['DEFAULT_FASTRTPS_PROFILES.xml', 'DEFAULT_FASTDDS_PROFILES.xml'];

/**
 * Has Fast DDS load config/fastdds.xml, without which a best-effort subscriber loses most large
 * clouds. Settings of the user's own stand.
 */
export function preferLargeCloudProfile(env: NodeJS.ProcessEnv): void {
  const own = Object.keys(env).some((name) => /^(FAST(RTPS|DDS)_|ROS_DISCOVERY_SERVER)/.test(name));
  if (own || DEFAULT_FILES.some((file) => existsSync(file))) return;
  const prefix = OLD_NAME_DISTROS.includes(env.ROS_DISTRO ?? '') ? 'FASTRTPS' : 'FASTDDS';
  env[`${prefix}_DEFAULT_PROFILES_FILE`] = PROFILE;
}
