// The built site on a local port, under a folder as GitHub Pages has it, and a browser to look at it.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

export const DIST = new URL("../dist/", import.meta.url);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export async function start() {
  const server = createServer(async (request, response) => {
    const path = /^\/farkas\/((?:examples\/)?[\w-][\w.-]*)?$/.exec(request.url);
    const name = path?.[1] ?? "index.html";
    const body = path && (await readFile(new URL(name, DIST)).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
  const close = async () => {
    await browser.close();
    server.close();
  };
  return { browser, home: `http://127.0.0.1:${server.address().port}/farkas/`, close };
}
