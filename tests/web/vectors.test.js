/* The page reads every picture of a released format, but for marks in a JPEG's coefficients. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launch, open, read, root } from "./support.js";

const vectors = `${root}/tests/vectors`;
const rows = readFileSync(`${vectors}/marks.tsv`, "utf8")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split("\t"));
assert.ok(rows.length > 0);

const browser = await launch();
after(() => browser.close());
const page = await open(browser);
await page.setInputFiles("#key", `${vectors}/vectors.key`);

for (const [clean, damaged, , bytes, layout] of rows)
    for (const name of [clean, damaged])
        test(name, async () => {
            const seen = await read(page, `${vectors}/pictures/${name}`);
            if (layout === "bits" && name.endsWith(".jpg")) {
                assert.equal(seen.state, "none");
                assert.match(seen.advice, /may need the dirtypaper program/);
                return;
            }
            assert.equal(seen.state, "found", seen.status);
            assert.ok(seen.status.endsWith(` in ${name}.`));
            assert.equal(seen.message, "".padEnd(Number(bytes), clean));
            assert.equal(seen.layout, layout.split(",").at(name === clean ? 0 : -1));
        });
