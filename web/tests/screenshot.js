// Makes the README's picture, after web/build: CHROMIUM=$(command -v chromium) node web/tests/screenshot.js

import { fileURLToPath } from "node:url";
import { start } from "./browser.js";

const { browser, home, close } = await start();
const page = await browser.newPage({ viewport: { width: 1280, height: 960 } });
await page.goto(home);
await page.selectOption("#example", "Gomory cuts");
await page.waitForSelector("#marks table");
await page.screenshot({ path: fileURLToPath(new URL("../../docs/pictures/page.png", import.meta.url)) });
await close();
