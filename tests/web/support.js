/* Drives the page in headless Chromium, and the program beside it, in a scratch folder. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = path.resolve(fileURLToPath(new URL(".", import.meta.url)), "../..");
export const build = path.resolve(process.env.BUILD_DIR ?? path.join(root, ".build"));
export const pagePath = path.join(build, "web/reader.html");

export function enterScratch() {
    const scratch = mkdtempSync(path.join(tmpdir(), "dirtypaper-page-"));
    process.chdir(scratch);
    process.on("exit", () => rmSync(scratch, { recursive: true }));
}

export function run(program, ...words) {
    return execFileSync(program, words.map(String), { encoding: "utf8", stdio: "pipe" });
}

export const dirtypaper = (...words) => run(path.join(build, "src/dirtypaper"), ...words);
export const makeHost = (...words) => run(path.join(build, "samples/make-host"), ...words);

export function launch() {
    const executablePath =
        process.env.CHROMIUM ??
        process.env.PATH.split(path.delimiter)
            .flatMap((folder) => ["chromium", "chromium-browser"].map((n) => path.join(folder, n)))
            .find(existsSync);
    if (!executablePath) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM");
    const args = [
        "--disable-gpu",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
    ];
    return chromium.launch({ executablePath, args });
}

export async function open(browser, options = {}, url = pathToFileURL(pagePath).href) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(300_000);
    await page.goto(url);
    return page;
}

/* Waits until the page has an answer. */
export async function outcome(page) {
    const answer = await page.waitForFunction(() => {
        const text = (id) => document.getElementById(id).textContent;
        const { state } = document.getElementById("result").dataset;
        const ids = ["message", "status", "advice", "region", "layout"];
        const texts = Object.fromEntries(ids.map((id) => [id, text(id)]));
        return state !== "searching" && state !== "idle" && { state, ...texts };
    });
    return answer.jsonValue();
}

export async function read(page, picture) {
    await page.setInputFiles("#picture", picture);
    return outcome(page);
}
