/* The page as its user meets it. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import {
    dirtypaper,
    enterScratch,
    launch,
    makeHost,
    open,
    outcome,
    pagePath,
    read,
    root,
    run,
} from "./support.js";

const MESSAGE = "Copy 17 for Acme";
const KEY = `${root}/tests/vectors/vectors.key`;
const OTHER_KEY =
    "dirtypaper-key-1:ab00e856fa935fb14bf6402bc0ed98adb777c2e335a2eaf6c23022d12661cbb38bdad61e\n";

enterScratch();
makeHost("photo.png", 640, 480);
makeHost("small.png", 192, 128);
dirtypaper("embed", "-k", KEY, "-m", MESSAGE, "photo.png", "marked.png");
writeFileSync("other.key", OTHER_KEY);

/* Marks the small picture, which is quick. */
function mark(output, ...words) {
    dirtypaper("embed", "--survive", "jpeg:90", "--psnr", 42, ...words, "small.png", output);
    return output;
}
mark("open.png", "-m", "no key");
mark("keyed.png", "-k", KEY, "-m", MESSAGE);

const browser = await launch();
after(() => browser.close());

/* Each test has a new page, which must log no error: a breach of its policy is one. */
function check(name, body, options) {
    test(name, async () => {
        const page = await open(browser, options);
        try {
            await body(page);
            const logged = (await page.consoleMessages()).filter((line) => line.type() === "error");
            assert.deepEqual(
                [...logged.map((line) => line.text()), ...(await page.pageErrors())],
                [],
            );
        } finally {
            await page.close();
        }
    });
}

async function assertReads(page, picture, message) {
    const seen = await read(page, picture);
    assert.equal(seen.state, "found", seen.status);
    assert.equal(seen.message, message);
    return seen;
}

async function assertNoMark(page, picture) {
    const seen = await read(page, picture);
    assert.equal(seen.status, `No mark found in ${picture}.`);
    assert.equal(seen.message, "");
}

async function assertFails(page, picture, cause) {
    const seen = await read(page, picture);
    assert.equal(seen.state, "failed");
    assert.match(seen.status, cause);
    assert.equal(seen.message, "");
}

async function save(page) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    return readFileSync(await download.path());
}

/* Sends files to the page in a "drop" or a "paste" event. */
async function send(page, type, paths) {
    const files = paths.map((path) => [path.split("/").pop(), [...readFileSync(path)]]);
    await page.evaluate(
        ([type, files]) => {
            const data = new DataTransfer();
            for (const [name, bytes] of files)
                data.items.add(new File([new Uint8Array(bytes)], name));
            const init = {
                dataTransfer: data,
                clipboardData: data,
                bubbles: true,
                cancelable: true,
            };
            document.body.dispatchEvent(
                new (type === "drop" ? DragEvent : ClipboardEvent)(type, init),
            );
        },
        [type, files],
    );
    return outcome(page);
}

test("the file has at most 2 MB", () => assert.ok(statSync(pagePath).size <= 2e6));

check("a default mark, and a cropped copy of it", async (page) => {
    dirtypaper("attack", "crop:0.75+rotate:5+jpeg:75", "marked.png", "cropped.jpg");
    await page.setInputFiles("#key", KEY);
    await assertReads(page, "marked.png", MESSAGE);
    await assertReads(page, "cropped.jpg", MESSAGE);
    assert.deepEqual(await save(page), Buffer.from(MESSAGE));
});

check("a JPEG that was cut short", async (page) => {
    dirtypaper("attack", "jpeg:90", "marked.png", "short.jpg");
    truncateSync("short.jpg", Math.floor(0.8 * statSync("short.jpg").size));
    await page.setInputFiles("#key", KEY);
    await assertReads(page, "short.jpg", MESSAGE);
});

check("a mark in a collage is placed where the program places it", async (page) => {
    makeHost("backdrop.png", 1100, 800, 2);
    run("convert", "backdrop.png", "marked.png", "-geometry", "+400+250", "-composite", "both.png");
    const { x, y, width, height } = JSON.parse(
        dirtypaper("extract", "-k", KEY, "--json", "both.png"),
    ).region;
    await page.setInputFiles("#key", KEY);
    const seen = await assertReads(page, "both.png", MESSAGE);
    assert.equal(
        seen.region,
        `${width}×${height} pixels, ${x} from the left and ${y} from the top`,
    );
    const canvas = await page.locator("#canvas").boundingBox();
    const outline = await page.locator("#outline").boundingBox();
    assert.ok(Math.abs((outline.x - canvas.x) / canvas.width - x / 1100) < 0.01);
    assert.ok(Math.abs(outline.height / canvas.height - height / 800) < 0.01);
});

check("a wrong key finds no mark, and the right one reads the same picture", async (page) => {
    await page.setInputFiles("#key", "other.key");
    await assertNoMark(page, "keyed.png");
    await page.setInputFiles("#key", KEY);
    assert.equal((await outcome(page)).message, MESSAGE);
    await page.click("#forget");
    assert.equal((await outcome(page)).state, "none");
});

check("an unmarked picture clears the last message, after a search with progress", async (page) => {
    await assertReads(page, "open.png", "no key");
    await page.evaluate(() => {
        const bar = document.getElementById("progress");
        window.steps = [];
        new MutationObserver(() => window.steps.push(bar.value)).observe(bar, { attributes: true });
    });
    await assertNoMark(page, "photo.png");
    assert.ok((await page.evaluate("steps")).some((done) => done > 0 && done < 1));
});

check("a search can be stopped, or give way to another", async (page) => {
    await page.evaluate(() => {
        const stop = () => document.getElementById("stop").click();
        document.addEventListener("change", stop, { once: true });
    });
    await page.setInputFiles("#picture", "photo.png");
    assert.equal(await page.textContent("#status"), "Stopped.");
    await page.setInputFiles("#picture", "photo.png");
    await assertReads(page, "open.png", "no key");
});

check("files that are no pictures", async (page) => {
    writeFileSync("letter.png", "Dear Sir,\n");
    writeFileSync("empty.jpg", "");
    await assertFails(page, "letter.png", /^letter\.png: not a picture/);
    await assertFails(page, "empty.jpg", /^empty\.jpg: the file is empty/);
    await assertReads(page, "open.png", "no key");
});

check("key files that are damaged, or saved as UTF-16", async (page) => {
    writeFileSync("typo.key", OTHER_KEY.replace("ab00", "ab01"));
    const text = readFileSync(KEY, "utf8")
        .replaceAll("\n", "\r\n")
        .replace("-1:", "-1:\u00a0\u200b");
    writeFileSync("wide.key", `\ufeff${text}`, "utf16le");
    await page.setInputFiles("#key", "typo.key");
    await assertFails(page, "keyed.png", /^typo\.key: the key is damaged/);
    await page.setInputFiles("#key", "marked.png");
    assert.equal((await outcome(page)).status, "marked.png: too large to be a key file.");
    await page.setInputFiles("#key", "wide.key");
    assert.equal((await outcome(page)).message, MESSAGE);
});

check("by keyboard alone, with a passphrase in another Unicode form", async (page) => {
    writeFileSync("phrase", "caf\u00e9 fin\n");
    mark("phrase.png", "--passphrase-file", "phrase", "-m", "by heart");
    const choosing = page.waitForEvent("filechooser");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.type(" cafe\u0301 \ufb01n ");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    await (await choosing).setFiles("phrase.png");
    assert.equal((await outcome(page)).message, "by heart");
});

check("dropping and pasting", async (page) => {
    assert.equal((await send(page, "paste", ["open.png"])).message, "no key");
    assert.equal((await send(page, "drop", ["keyed.png", KEY])).message, MESSAGE);
});

check("markup in a message stays text", async (page) => {
    const text = "\ufeff<img src=x> &amp;\r\n <b>Grüße</b> ";
    await assertReads(page, mark("markup.png", "-m", text), text);
    assert.equal(await page.locator("#message *").count(), 0);
});

check("a binary message is saved exactly", async (page) => {
    const hex = "00ff10c3280d0a80";
    await assertReads(page, mark("binary.png", "--hex", hex), "");
    assert.equal(await page.textContent("#bytes"), "00 ff 10 c3 28 0d 0a 80");
    assert.equal((await save(page)).toString("hex"), hex);
});

check("the lowest bits outlast translucency and a gamma chunk", async (page) => {
    const translucent = ["-alpha", "set", "-channel", "A", "-fx", "i/w", "+channel"];
    run("convert", "small.png", ...translucent, "-set", "gamma", 0.7, "PNG32:faint.png");
    dirtypaper(
        "embed",
        "--survive",
        "lossless",
        "--scheme",
        "binary",
        "-m",
        "exact",
        "faint.png",
        "bits.png",
    );
    await assertReads(page, "bits.png", "exact");
});

check("a JPEG that its EXIF turns", async (page) => {
    dirtypaper("attack", "jpeg:95", "open.png", "turned.jpg");
    run("exiftool", "-n", "-Orientation=6", "turned.jpg");
    const seen = await assertReads(page, "turned.jpg", "no key");
    assert.equal(seen.region, "the whole picture, 128×192");
});

check("a browser without VideoFrame reads through a canvas", async (page) => {
    await page.addInitScript(() => {
        window.Blob = class extends Blob {
            constructor(parts, options) {
                const isWorker = options.type === "text/javascript";
                super(isWorker ? ["delete self.VideoFrame;", ...parts] : parts, options);
            }
        };
    });
    await page.reload();
    await assertReads(page, "open.png", "no key");
});

check(
    "nothing is wider than a phone",
    async (page) => {
        const text = "w".repeat(80);
        await assertReads(page, mark(`${text}.png`, "-m", text), text);
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 320);
    },
    { viewport: { width: 320, height: 640 } },
);

test("on a static host it asks for nothing more, and its policy refuses a request", async (t) => {
    const requests = [];
    const server = createServer((request, response) => {
        requests.push(request.url);
        response.setHeader("Content-Type", "text/html").end(readFileSync(pagePath));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    t.after(() => server.close());
    const page = await open(browser, {}, `http://127.0.0.1:${server.address().port}/reader.html`);
    t.after(() => page.close());
    await assertReads(page, "open.png", "no key");
    await assert.rejects(
        page.evaluate(() => fetch("/more")),
        /Failed to fetch/,
    );
    assert.deepEqual(requests, ["/reader.html"]);
});
