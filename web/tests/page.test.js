import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { EXAMPLES } from "../site/examples.js";
import { DIST, start } from "./browser.js";

const { browser, home, close } = await start();
after(close);

const PLAN = "maximize 3x + 5y\nwood: x + 3y <= 10\nhours: 2x + y <= 11\nx, y >= 0\n";
const address = (problem, rest = "") => `#problem=${encodeURIComponent(problem)}${rest}`;
const example = (name) => readFile(new URL(`examples/${name}`, DIST));

/** Every test also holds the page to asking only for its own files, and to logging no error. */
function visit(title, hash, work, options = {}) {
  test(title, async () => {
    const context = await browser.newContext(options);
    const [page, faults] = [await context.newPage(), []];
    context.on("request", (request) => {
      const isOwn = request.url().startsWith(home) && request.method() === "GET" && !request.url().includes("?");
      if (!isOwn) faults.push(request.url());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    try {
      await page.goto(home + hash);
      await work(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

async function shown(page, selector) {
  await page.locator(selector).first().waitFor();
  return page.locator(selector).first().innerText();
}

const idle = (page) => page.waitForSelector("#stop", { state: "hidden" });

async function drop(page, zone, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(bytes)]],
  );
  await page.dispatchEvent(`#${zone}-zone`, "drop", { dataTransfer });
}

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFile(await download.path(), "utf8");
}

test("the site is under 2 MB, compressed", async () => {
  const files = (await readdir(DIST, { recursive: true })).filter((name) => name !== "examples");
  const sizes = await Promise.all(files.map(async (name) => gzipSync(await readFile(new URL(name, DIST))).length));
  assert.ok(sizes.reduce((a, b) => a + b) < 2_000_000);
});

visit("a problem is typed and solved with the keyboard alone", "", async (page) => {
  for (let presses = 0; presses < 3; presses++) await page.keyboard.press("Tab");
  await page.keyboard.insertText(PLAN);
  await page.keyboard.press("Control+Enter");
  assert.match(await shown(page, "#answer"), /optimal 114\/5[\s\S]*x = 23\/5[\s\S]*checker has verified/);
  await page.waitForSelector("#worked figure svg");
  await page.keyboard.insertText("y <= 1");
  assert.ok((await page.isHidden("#answer")) && (await page.isHidden("#worked")));
});

visit("the certificate and the LaTeX download, and a forged certificate is invalid", address(PLAN), async (page) => {
  assert.match(await saved(page, "#save-latex"), /^\\documentclass[\s\S]*tikzpicture/);
  assert.equal(await saved(page, "#save-problem"), PLAN);
  const certificate = await saved(page, "#save-certificate");
  await drop(page, "evidence", "answer.cert", certificate);
  assert.equal(await shown(page, "#verdict .valid"), "valid optimal 114/5");
  await drop(page, "evidence", "answer.cert", certificate.replace("114/5", "23"));
  assert.equal(await shown(page, "#verdict .invalid"), "invalid");
});

visit("a link is shared with its choices, and a plus stays a plus", "#problem=maximize%20x+1%0Ax<=2", async (page) => {
  assert.equal(await shown(page, "#answer .headline"), "optimal 3");
  await page.fill("#problem", "int x  # 100% & more\n1 <= 3x <= 2");
  await page.selectOption("#method", "branch-and-bound");
  await page.click("#share");
  await page.reload();
  assert.equal(await shown(page, "#answer .headline"), "unsat");
  assert.equal(await page.inputValue("#method"), "branch-and-bound");
  await page.goto(`${home}#problem=%E0%`);
  assert.match(await shown(page, "#problem-error"), /address is damaged/);
});

visit("every example is solved and worked, and every method has one", "", async (page) => {
  const all = Object.values(EXAMPLES).flat();
  for (const { title, sheet } of all) {
    await page.fill("#problem", "");
    await page.selectOption("#example", title);
    await page.waitForSelector(sheet ? "#marks table" : "#worked-zone");
    assert.match(await shown(page, "#answer"), /checker has verified/, title);
    assert.ok(await page.locator("#worked p").filter({ hasText: "checker has verified" }).count(), title);
  }
  const offered = await page.$$eval("#method option, #style option", (options) =>
    options.filter((each) => each.index).map((each) => each.value),
  );
  assert.deepEqual(
    offered.filter((choice) => !all.some((each) => [each.method, each.style].includes(choice))),
    [],
  );
});

visit("an error is shown at its line", address(`${"x >= 0\n".repeat(40)}y <= * 3\n`), async (page) => {
  assert.match(await shown(page, "#problem-error"), /^Line 41: /);
  assert.match(await shown(page, "#problem-zone .gutter .error"), /41 ✗/);
  assert.ok(await page.isHidden("#answer"));
});

visit("a method that does not apply says so, beside the answer", address("x^2 = 4", "&method=gomory"), async (page) => {
  assert.match(await shown(page, "#worked-error"), /does not apply/);
  assert.equal(await shown(page, "#answer .headline"), "sat");
});

visit("each line of a sheet is marked beside it", address(PLAN), async (page) => {
  await page.waitForSelector("#worked-zone");
  await drop(page, "sheet", "mine.answer", "# mine\r\nanswer: optimal 114/5\r\nimplies: y <= 1\r\nmodle: x = 1\r\n");
  assert.equal(await shown(page, "#marks .headline"), "wrong at line 3");
  const beside = await page.$$eval("#sheet-zone .gutter div", (lines) => lines.map((line) => line.className));
  assert.deepEqual(beside, ["", "correct", "wrong", "unreadable", ""]);
  assert.match(await shown(page, "#marks tr.wrong"), /implies: y <= 1\s+wrong: the solution/);
});

visit("dropped files are unpacked and decoded, and another tool's evidence gets its verdict", "", async (page) => {
  await drop(page, "problem", "diet.lp.gz", gzipSync(Buffer.from(`\ufeff${await example("diet.lp")}`, "utf16le")));
  assert.equal(await shown(page, "#answer .headline"), "optimal 236/35");
  await idle(page);
  await drop(page, "evidence", "diet.sol", "oats 4\nbeans 1.80952380952\nmilk 0\n");
  assert.match(await shown(page, "#verdict"), /^invalid[\s\S]*protein/);
  await page.fill("#loosen", "1e-9");
  await page.click("#check");
  assert.match(await shown(page, "#verdict .valid"), /loosened by 1e-9/);
  await page.fill("#problem", "");
  await page.fill("#problem", "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n");
  await page.fill("#loosen", "");
  await page.setInputFiles("#evidence-file", {
    name: "p.drat",
    mimeType: "text/plain",
    buffer: Buffer.from("a\x04\0a\0"),
  });
  assert.equal(await shown(page, "#verdict .headline"), "valid unsat");
  await drop(page, "problem", "slides.pdf", "%PDF-1.7");
  assert.match(await shown(page, "#problem-error"), /slides.pdf: this is a PDF file/);
});

visit(
  "a doubt about a file is settled by the dialect",
  address("Maximize\n oak-table\nSubject To\n c: oak-table <= 3\nEnd\n"),
  async (page) => {
    assert.match(await shown(page, "#problem-error"), /--dialect names=hyphens/);
    await page.fill("#dialect", "names=hyphens");
    await page.click("#solve");
    assert.match(await shown(page, "#answer"), /oak-table = 3/);
  },
);

visit("a long search is stopped, and the page goes on", "", async (page) => {
  // Random clauses at the threshold, of a number that no search ends.
  let seed = 1;
  const next = () => {
    seed = (seed * 48271) % 2147483647;
    return ((seed % 900) + 1) * (seed & 1024 ? 1 : -1);
  };
  const clauses = Array.from({ length: 4200 }, () => `${next()} ${next()} ${next()} 0`);
  await drop(page, "problem", "hard.cnf", `p cnf 900 4200\n${clauses.join("\n")}\n`);
  await page.getByText("Solving…").waitFor();
  await page.waitForTimeout(300);
  const [worker] = page.workers();
  await Promise.all([worker.waitForEvent("close"), page.click("#stop")]);
  assert.equal(await shown(page, "#status"), "Stopped.");
  await page.selectOption("#example", "Branch and bound");
  assert.equal(await shown(page, "#answer .headline"), "optimal 40");
});

const MARKUP = "<img src=x onerror=alert(1)><i id=planted>";
visit(
  "the user's text stays text",
  address(`(declare-const |${MARKUP}| Real)(declare-const y Real)(assert (> |${MARKUP}| y 1))(check-sat)`),
  async (page) => {
    assert.ok((await shown(page, "#answer")).includes(MARKUP));
    await page.locator("#worked").getByText("onerror").first().waitFor();
    await drop(page, "sheet", "mine.answer", `${MARKUP}: 1`);
    assert.ok((await shown(page, "#marks")).includes(MARKUP));
    await drop(page, "evidence", MARKUP, MARKUP);
    assert.ok((await shown(page, "#verdict")).includes(MARKUP));
    assert.equal(await page.locator("img, #planted").count(), 0);
  },
);

visit(
  "it fits a phone with a dark screen",
  "",
  async (page) => {
    await page.selectOption("#example", "Gomory cuts");
    await page.waitForSelector("#marks table");
    await page.click("#evidence-zone summary");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const red = (selector, property) =>
      page
        .locator(selector)
        .first()
        .evaluate((element, name) => Number(/\d+/.exec(getComputedStyle(element)[name])), property);
    assert.ok((await red("#worked-zone", "backgroundColor")) < 60 && (await red("#worked p", "color")) > 200);
    assert.ok((await red("#worked tbody tr:nth-child(2)", "backgroundColor")) < 60);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark", hasTouch: true },
);
