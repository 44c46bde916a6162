// Runs requests off the page's thread. The page stops one by ending the worker.

/**
 * @typedef {object} Exports The functions of src/lib.rs.
 * @property {WebAssembly.Memory} memory
 * @property {(buffer: number, length: number) => number} reserve
 * @property {() => number} run
 * @property {() => number} reply
 */

/** @param {Blob} file */
async function unpacked(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const whole = isGzip ? new Response(file.stream().pipeThrough(new DecompressionStream("gzip"))) : file;
  return new Uint8Array(await whole.arrayBuffer());
}

/**
 * Each request gets a new instance, so a trap spoils nothing, and its memory is given back.
 * @param {WebAssembly.Module} module
 * @param {Uint8Array[]} buffers
 */
async function call(module, buffers) {
  const { exports } = await WebAssembly.instantiate(module);
  const { memory, reserve, run, reply } = /** @type {Exports} */ (/** @type {unknown} */ (exports));
  buffers.forEach((bytes, buffer) => {
    // Addresses arrive signed.
    const address = reserve(buffer, bytes.length) >>> 0;
    new Uint8Array(memory.buffer, address, bytes.length).set(bytes);
  });
  const length = run() >>> 0;
  return JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, reply() >>> 0, length)));
}

addEventListener("message", async ({ data: { module, request, file } }) => {
  let cause = "The file cannot be read or unpacked";
  try {
    const bytes = file ? await unpacked(file) : new Uint8Array();
    cause = "There is no answer: this passed a limit on work, memory or depth. The program farkas can say which";
    postMessage(await call(module, [new TextEncoder().encode(JSON.stringify(request)), bytes]));
  } catch (error) {
    postMessage({ error: { message: `${cause} (${error}).`, line: 0 } });
  }
});
