// A recorded run in the page's own terms: exact times, and places as the editor counts them.

import type { Lane, Place, Scene } from "../engine/protocol";

export type Recording = Scene<bigint>;

export function recordingOf(scene: Scene, source: string): Recording {
  const offsets = unitsByByte(source);
  const place = ({ from, to }: Place) => ({ from: offsets[from] ?? source.length, to: offsets[to] ?? source.length });
  const lane = (it: Lane): Lane<bigint> => ({
    ...it,
    place: it.place && place(it.place),
    items: it.items.map((item) => ({
      ...item,
      from: BigInt(item.from),
      to: BigInt(item.to),
      due: item.due === null ? null : BigInt(item.due),
      places: item.places.map(place),
    })),
    readings: it.readings.map((reading) => ({ ...reading, at: BigInt(reading.at), value: BigInt(reading.value) })),
  });
  return {
    end: BigInt(scene.end),
    cutShort: scene.cutShort,
    stretches: scene.stretches.map((stretch) => ({ ...stretch, from: BigInt(stretch.from), to: BigInt(stretch.to) })),
    lanes: scene.lanes.map(lane),
  };
}

/** The UTF-16 offset at each byte. The front end does not count a byte-order mark. */
function unitsByByte(source: string): Uint32Array {
  const skipped = source.startsWith("\uFEFF") ? 1 : 0;
  let units = skipped;
  return Uint32Array.from(new TextEncoder().encode(source.slice(skipped)), (byte) => {
    const offset = units;
    if ((byte & 0xc0) !== 0x80) units += byte >= 0xf0 ? 2 : 1;
    return offset;
  });
}
