import { readValue } from '../clouds/cloudReader.js';
import { DATATYPE_SIZE, packFields, type PointField } from '../clouds/pointCloud.js';
import { InputError } from '../inputError.js';

export interface PlyProperty {
  name: string;
  datatype: number;
  /** For a list, the type of the length that precedes its items. */
  lengthType?: number;
}

export interface VertexLayout {
  fields: PointField[];
  pointStep: number;
  /** Set where PCL has written it wrongly: the names of the fields that are lost. */
  spoilt?: string[];
}

/** PCL's name for padding. A list's length gets it too, since it is of no more use. */
const PADDING = '_';

/** What a C++ stream holds back, and loses when its program aborts. */
const STREAM_BUFFER_BYTES = 8192;

const unevenLists = () =>
  new InputError('its vertices have lists of uneven length; save it with plain properties only');

/** PCL writes a field of several values as a list, which then has one length in every vertex. */
export function asciiVertexLayout(properties: PlyProperty[], firstRow: () => number[]) {
  const row = properties.some(({ lengthType }) => lengthType) ? firstRow() : [];
  let column = 0;
  return packFields(
    properties.flatMap(({ name, datatype, lengthType }) => {
      const length = row.at(column++) ?? 0;
      if (!lengthType) return { name, datatype };
      if (!Number.isInteger(length) || length < 0) throw unevenLists();
      column += length;
      return [
        { name: PADDING, datatype: lengthType },
        { name, datatype, count: length },
      ];
    }),
  );
}

/** `vertices` starts at the first of `count` vertices; those that it holds whole are checked. */
export function binaryVertexLayout(
  properties: PlyProperty[],
  vertices: Uint8Array,
  { count, little, byPcl }: { count: number; little: boolean; byPcl: boolean },
): VertexLayout {
  const view = new DataView(vertices.buffer, vertices.byteOffset, vertices.length);
  const lengthAt = (at: number, type: number) =>
    at + DATATYPE_SIZE[type] > view.byteLength ? 0 : readValue(view, at, type, little) >>> 0;

  /** Undefined if the lists' lengths differ between the vertices. */
  function layOut(isWritten: (name: string) => boolean): VertexLayout | undefined {
    const fields: PointField[] = [];
    const lists: { offset: number; type: number; length: number }[] = [];
    let pointStep = 0;
    for (const { name, datatype, lengthType: type } of properties) {
      const length = type ? lengthAt(pointStep, type) : 1;
      if (type) lists.push({ offset: pointStep, type, length });
      pointStep += DATATYPE_SIZE[type ?? 0];
      fields.push({ name, datatype, offset: pointStep, count: length });
      if (isWritten(name)) pointStep += length * DATATYPE_SIZE[datatype];
    }
    const end = Math.min(count, Math.floor(view.byteLength / pointStep)) * pointStep;
    for (const { offset, type, length } of lists) {
      for (let at = offset; at < end; at += pointStep) {
        if (lengthAt(at, type) !== length) return undefined;
      }
    }
    return { fields: fields.filter((field) => field.count > 0), pointStep };
  }

  const padded = properties.findIndex(({ name }) => name === PADDING);
  const pcls = byPcl && padded >= 0 && layOut((name) => name !== PADDING);
  if (pcls) return withoutSpoiltFields(pcls);
  const layout = layOut(() => true);
  if (!layout) throw unevenLists();
  return layout;
}

/**
 * PCL's binary writer declares padding but leaves its bytes out, and then takes every later field
 * from a wrong offset. Those fields hold other fields' bytes, and would give false point times.
 */
function withoutSpoiltFields({ fields, pointStep }: VertexLayout): VertexLayout {
  const padded = fields.findIndex(({ name }) => name === PADDING);
  const kept = padded < 0 ? fields : fields.slice(0, padded);
  const spoilt = fields.slice(kept.length).flatMap(({ name }) => (name === PADDING ? [] : name));
  if (spoilt.some((name) => /^[xyz]$/.test(name))) {
    throw new InputError('PCL has spoilt its coordinates, which follow padding; use the PCD file');
  }
  return { fields: kept, pointStep, spoilt };
}

/**
 * How many of the `declared` vertices to expect in `bytes`. At the last one, PCL's wrong offsets
 * run past its data, and it aborts with the end of the file unwritten.
 */
export function expectedVertices(
  { pointStep, spoilt }: VertexLayout,
  declared: number,
  bytes: number,
) {
  const whole = Math.floor(bytes / pointStep);
  const missingBytes = (declared - 1) * pointStep - bytes;
  const aborted = !!spoilt?.length && whole > 0 && missingBytes <= STREAM_BUFFER_BYTES;
  return aborted ? Math.min(declared, whole) : declared;
}
