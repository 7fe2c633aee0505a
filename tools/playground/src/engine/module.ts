import address from "../../generated/engine_bg.wasm?url";

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module, compiled once for all workers. It is not streamed, which would need the server to know its type. */
export function loadModule(): Promise<WebAssembly.Module> {
  compiled ??= download().catch((error: unknown) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

async function download(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}
