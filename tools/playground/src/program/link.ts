// Links: `#v1=` and then a program's JSON, compressed as zlib and written as base64url. zlib's checksum shows damage.

import { type Program, programFrom } from "./program";

const VERSION = "1";
const LONGEST_FRAGMENT = 100_000;
const MOST_BYTES = 1_000_000;

const DAMAGED = "This link is damaged, perhaps cut short when it was copied.";
const OVERSIZED = "This link holds more than the playground opens: 100,000 characters, or 1 MB when unpacked.";

/** The fragment for a program, with its `#`. */
export async function encodeLink(program: Program): Promise<string> {
  const json = new Blob([JSON.stringify(program)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = `#v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (json.size > MOST_BYTES || fragment.length > LONGEST_FRAGMENT) {
    throw new Error("This program and its input are too large for a link.");
  }
  return fragment;
}

/** The program in a fragment. An error's message is meant for the visitor. */
export async function decodeLink(fragment: string): Promise<Program> {
  if (fragment.length > LONGEST_FRAGMENT) throw new Error(OVERSIZED);
  const [, version, payload = ""] = /^#v(\d{1,4})=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) throw new Error(DAMAGED);
  if (version !== VERSION)
    throw new Error(`This link has format ${version}, and this playground reads format ${VERSION}.`);

  let program: Program | undefined;
  let size = 0;
  // It is measured as it grows, since a short link can unpack to a great deal.
  const gauge = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MOST_BYTES) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const packed = Uint8Array.from(atob(payload.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
    const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(gauge);
    program = programFrom(await new Response(unpacked).json());
  } catch (cause) {
    throw new Error(size > MOST_BYTES ? OVERSIZED : DAMAGED, { cause });
  }
  if (!program) throw new Error(DAMAGED);
  return program;
}

/** Once the page shows something else, a reload must not bring the link's program back. */
export function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
