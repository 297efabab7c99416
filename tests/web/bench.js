/* Times the page beside the program, and prints the table of docs/page.md. The 12-megapixel photo
 * is a mosaic of $DP_SHARED/images/large, or else a generated landscape. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import process from "node:process";
import { build, dirtypaper, enterScratch, launch, makeHost, open, read, run } from "./support.js";

const RUNS = 7;
const MESSAGE = "Copy 17 for Acme";
const photos = path.resolve(process.env.DP_SHARED ?? ".", "images/large");

function makePhoto() {
    if (existsSync(photos)) {
        const six = readdirSync(photos)
            .filter((name) => name.endsWith(".png"))
            .sort()
            .slice(0, 6);
        const layout =
            "-resize 1334x1504^ -gravity center -extent 1334x1504 -tile 3x2 -geometry +0+0";
        run(
            "montage",
            ...six.map((name) => path.join(photos, name)),
            ...layout.split(" "),
            "photo.ppm",
        );
        run("convert", "photo.ppm", "-crop", "4000x3008+0+0", "-quality", 92, "photo.jpg");
    } else {
        console.error("The photos are absent; these figures are for a generated picture.");
        makeHost("photo.png", 4000, 3008);
        dirtypaper("attack", "jpeg:92", "photo.png", "photo.jpg");
    }
}

/* Both of these return the elapsed and the processor's seconds. Libtool's wrapper script is left
 * out, or it would be timed too. */
function timeProgram(picture, message) {
    const env = {
        ...process.env,
        LD_LIBRARY_PATH: `${build}/lib/.libs`,
        LC_ALL: "C",
        TIMEFORMAT: "%R %U %S",
    };
    const command = [
        "-c",
        'time "$0" extract "$1" 2>/dev/null',
        `${build}/src/.libs/dirtypaper`,
        picture,
    ];
    const { stdout, stderr } = spawnSync("bash", command, { env, encoding: "utf8" });
    assert.equal(stdout, message);
    const [elapsed, user, system] = stderr.split(" ").map(Number);
    return [elapsed, user + system];
}

async function browserCpuSeconds(browser) {
    const session = await browser.newBrowserCDPSession();
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    await session.detach();
    return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
}

/* From the choice of the picture to the answer, in a new page, whose code is not yet optimised. */
async function timePage(browser, picture, message) {
    const page = await open(browser);
    await page.evaluate(() => {
        document.addEventListener("change", () => (window.start = performance.now()), true);
        const observer = new MutationObserver(() => (window.end = performance.now()));
        observer.observe(document.getElementById("result"), { attributes: true });
    });
    /* The browser is still starting the page for a while, as a person reaches for the picture. */
    await page.waitForTimeout(1000);
    const before = await browserCpuSeconds(browser);
    const seen = await read(page, picture);
    let cpu = 0;
    for (const [id, total] of await browserCpuSeconds(browser))
        cpu += total - (before.get(id) ?? 0);
    assert.deepEqual([seen.state, seen.message], [message ? "found" : "none", message]);
    const elapsed = await page.evaluate("(end - start) / 1000");
    await page.close();
    return [elapsed, cpu];
}

async function printRow(browser, work, picture, message) {
    const runs = [];
    for (let i = 0; i < RUNS; i++)
        runs.push([
            ...(await timePage(browser, picture, message)),
            ...timeProgram(picture, message),
        ]);
    const median = (column) => runs.map((times) => times[column]).sort((a, b) => a - b)[RUNS >> 1];
    const cells = [0, 1].flatMap((column) => {
        const [page, program] = [median(column), median(column + 2)];
        return [page.toFixed(2), program.toFixed(2), (page / program).toFixed(1)];
    });
    console.log(`| ${work} | ${cells.join(" | ")} |`);
}

enterScratch();
makePhoto();
dirtypaper("embed", "-m", MESSAGE, "photo.jpg", "marked.jpg");
dirtypaper("attack", "crop:0.75+jpeg:92", "marked.jpg", "cropped.jpg");
const browser = await launch();
console.log("| Work | Page, s | Program, s | Ratio | Page, CPU s | Program, CPU s | Ratio |");
console.log("|---|---|---|---|---|---|---|");
await printRow(browser, "Read a default mark", "marked.jpg", MESSAGE);
await printRow(browser, "Read it after a crop", "cropped.jpg", MESSAGE);
await printRow(browser, "Find no mark", "photo.jpg", "");
await browser.close();
