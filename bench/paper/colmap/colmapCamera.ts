import type { Intrinsics, Pixel } from '../../../src/solver/pnp/pnpProblem.js';
import { InputError } from '../../../src/formats/inputError.js';

export interface ColmapCamera {
  intrinsics: Intrinsics;
  /** Where a pinhole with those intrinsics would see the keypoint; undefined if it could not. */
  undistort(keypoint: Pixel): Pixel | undefined;
}

/** A model's parameters by name; those that it lacks are zero. */
type Lens = (name: string) => number;
/** From a distorted point to x/z, y/z. */
type Unprojection = (lens: Lens, point: Pixel) => Pixel;

/** k: radial terms; d: those of their denominator; p: tangential; sx, sy: thin prism. */
const MODELS = new Map<string, [parameters: string, unproject: Unprojection]>([
  ['SIMPLE_PINHOLE', ['f cx cy', (_, point) => point]],
  ['PINHOLE', ['fx fy cx cy', (_, point) => point]],
  ['SIMPLE_RADIAL', ['f cx cy k1', polynomial]],
  ['RADIAL', ['f cx cy k1 k2', polynomial]],
  ['OPENCV', ['fx fy cx cy k1 k2 p1 p2', polynomial]],
  ['FULL_OPENCV', ['fx fy cx cy k1 k2 p1 p2 k3 d1 d2 d3', polynomial]],
  ['SIMPLE_FISHEYE', ['f cx cy', fisheye]],
  ['FISHEYE', ['fx fy cx cy', fisheye]],
  ['SIMPLE_RADIAL_FISHEYE', ['f cx cy k1', fisheye]],
  ['RADIAL_FISHEYE', ['f cx cy k1 k2', fisheye]],
  ['OPENCV_FISHEYE', ['fx fy cx cy k1 k2 k3 k4', fisheye]],
  ['THIN_PRISM_FISHEYE', ['fx fy cx cy k1 k2 p1 p2 k3 k4 sx sy', fisheye]],
  ['SIMPLE_DIVISION', ['f cx cy k1', division]],
  ['DIVISION', ['fx fy cx cy k1', division]],
  ['FOV', ['fx fy cx cy omega', fieldOfView]],
]);

/** The camera of one line of cameras.txt. `where` names that line in errors. */
export function colmapCamera(model: string, values: number[], where: string): ColmapCamera {
  const known = MODELS.get(model);
  if (!known) {
    throw new InputError(
      `${where}: the camera model ${model} is not supported; run "colmap image_undistorter" first`,
    );
  }
  const [names, unproject] = [known[0].split(' '), known[1]];
  if (values.length !== names.length) {
    throw new InputError(`${where}: ${model} has ${names.length} parameters, not ${values.length}`);
  }
  const lens: Lens = (name) => values[names.indexOf(name)] ?? 0;
  const [fx, fy] = [lens('fx') || lens('f'), lens('fy') || lens('f')];
  const [cx, cy] = [lens('cx'), lens('cy')];
  if (!(fx > 0 && fy > 0)) throw new InputError(`${where}: the focal length must be positive`);

  return {
    intrinsics: { fx, fy, cx, cy },
    undistort([column, row]) {
      const [x, y] = unproject(lens, [(column - cx) / fx, (row - cy) / fy]);
      return Number.isFinite(x + y) ? [fx * x + cx, fy * y + cy] : undefined;
    },
  };
}

function distort(lens: Lens, x: number, y: number): Pixel {
  const r2 = x * x + y * y;
  const series = (...names: string[]) => names.reduceRight((sum, k) => (sum + lens(k)) * r2, 0);
  const radial = (1 + series('k1', 'k2', 'k3', 'k4')) / (1 + series('d1', 'd2', 'd3'));
  const [p1, p2] = [lens('p1'), lens('p2')];
  return [
    x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x) + lens('sx') * r2,
    y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y) + lens('sy') * r2,
  ];
}

/** Inverts `distort` by Newton's method, with a Jacobian from differences. */
function polynomial(lens: Lens, target: Pixel): Pixel {
  const h = 1e-7;
  let [x, y] = target;
  for (let iteration = 0; iteration < 50; iteration++) {
    const [u, v] = distort(lens, x, y);
    const [du, dv] = [target[0] - u, target[1] - v];
    if (Math.hypot(du, dv) < 1e-13) return [x, y];
    const [right, down] = [distort(lens, x + h, y), distort(lens, x, y + h)];
    const [a, b, c, d] = [right[0] - u, down[0] - u, right[1] - v, down[1] - v];
    const determinant = a * d - b * c;
    // Past the fold of a barrel distortion, no ray reaches the pixel.
    if (!(determinant > 0)) break;
    x += (h * (d * du - b * dv)) / determinant;
    y += (h * (a * dv - c * du)) / determinant;
  }
  return [NaN, NaN];
}

/** Keeps a point's direction from the centre and changes its distance. */
function withRadius([x, y]: Pixel, change: (radius: number) => number): Pixel {
  const radius = Math.hypot(x, y);
  const factor = radius === 0 ? 0 : change(radius) / radius;
  return [x * factor, y * factor];
}

const tangentAhead = (angle: number) => (angle < Math.PI / 2 ? Math.tan(angle) : NaN);

function fisheye(lens: Lens, point: Pixel): Pixel {
  return withRadius(polynomial(lens, point), tangentAhead);
}

function division(lens: Lens, point: Pixel): Pixel {
  return withRadius(point, (radius) => radius / Math.max(0, 1 + lens('k1') * radius ** 2));
}

function fieldOfView(lens: Lens, point: Pixel): Pixel {
  const omega = Math.abs(lens('omega'));
  if (omega === 0) return point;
  return withRadius(point, (radius) => tangentAhead(radius * omega) / (2 * Math.tan(omega / 2)));
}
