/* The page: it takes a picture and a key, has worker.js search, and shows what comes back. Whatever
 * comes from a file is set as text, never as markup. */

const SHOWN_BYTES = 256;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function element(id, type) {
    const found = document.getElementById(id);
    if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
    return found;
}

/** @param {string} id */
function part(id) {
    return element(id, HTMLElement);
}

const keyInput = element("key", HTMLInputElement);
const passphraseInput = element("passphrase", HTMLInputElement);
const pictureInput = element("picture", HTMLInputElement);
const progress = element("progress", HTMLProgressElement);

const workerUrl = URL.createObjectURL(
    new Blob([part("worker").textContent], { type: "text/javascript" }),
);
const compiling = compile();

/** @type {Worker | undefined} */
let worker;
/** @type {Job["key"] | undefined} */
let keyInUse;
let messageUrl = "";

async function compile() {
    const text = atob(part("module").textContent);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    return WebAssembly.compile(bytes);
}

/**
 * Ends any search, and clears the last message.
 * @param {"idle" | "searching" | "found" | "none" | "failed"} state
 * @param {string} status
 */
function enter(state, status, advice = "") {
    worker?.terminate();
    worker = undefined;
    URL.revokeObjectURL(messageUrl);
    part("message").textContent = part("bytes").textContent = "";
    part("status").textContent = status;
    part("advice").textContent = advice;
    part("result").dataset.state = state;
    /* On a narrow screen the result lies below the inputs. */
    if (state !== "idle") queueMicrotask(() => part("result").scrollIntoView({ block: "nearest" }));
}

/**
 * Text is what the program takes for it: UTF-8 with no zero byte.
 * @param {Uint8Array} message
 */
function asText(message) {
    try {
        const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
        return message.includes(0) ? null : decoder.decode(message);
    } catch {
        return null;
    }
}

/** @param {Uint8Array} message */
function asHex(message) {
    const pairs = Array.from(message.subarray(0, SHOWN_BYTES), (byte) =>
        byte.toString(16).padStart(2, "0"),
    );
    return pairs.join(" ") + (message.length > SHOWN_BYTES ? " …" : "");
}

/**
 * @param {Mark["region"]} region
 * @param {{width: number, height: number}} size
 */
function showRegion({ x, y, width, height }, size) {
    part("region").textContent =
        width === size.width && height === size.height
            ? `the whole picture, ${width}×${height}`
            : `${width}×${height} pixels, ${x} from the left and ${y} from the top`;
    Object.assign(part("outline").style, {
        left: `${(100 * x) / size.width}%`,
        top: `${(100 * y) / size.height}%`,
        width: `${(100 * width) / size.width}%`,
        height: `${(100 * height) / size.height}%`,
    });
}

/**
 * @param {Mark} mark
 * @param {File} picture
 */
function showMark({ message, layout, correction, marginDb }, picture) {
    const text = asText(message);
    const size = message.length === 1 ? "1 byte" : `${message.length} bytes`;
    const advice = text === null ? "It is not text. Save it to get the exact bytes." : "";
    enter("found", `Found a message of ${size} in ${picture.name}.`, advice);
    part("message").textContent = text;
    part("bytes").textContent = text === null ? asHex(message) : "";
    part("layout").textContent = layout;
    part("correction").textContent = correction;
    part("margin").textContent = `${marginDb.toFixed(1)} dB`;

    messageUrl = URL.createObjectURL(new Blob([message], { type: "application/octet-stream" }));
    const download = `${picture.name}.message.${text === null ? "bin" : "txt"}`;
    part("save").onclick = () =>
        Object.assign(document.createElement("a"), { href: messageUrl, download }).click();
}

/**
 * @param {number} newerFormat
 * @param {Omit<Job, "module">} job
 */
function showNoMark(newerFormat, { picture, key }) {
    const advice = [];
    if (newerFormat)
        advice.push(`There seems to be one of format ${newerFormat}, which needs a newer page.`);
    else if (key === null) advice.push("If it was marked with a key or a passphrase, give that.");
    else advice.push("It is unmarked, too damaged, or was marked with another key or with none.");
    if (!newerFormat && picture.type === "image/jpeg")
        advice.push(
            "A JPEG that was marked for exact copies only may need the dirtypaper program.",
        );
    enter("none", `No mark found in ${picture.name}.`, advice.join(" "));
}

/** @param {ImageBitmap} preview */
function showPreview(preview) {
    const canvas = element("canvas", HTMLCanvasElement);
    canvas.width = preview.width;
    canvas.height = preview.height;
    canvas.getContext("2d")?.drawImage(preview, 0, 0);
    preview.close();
    part("preview").hidden = false;
}

/**
 * Returns what follows the news of one job.
 * @param {Omit<Job, "module">} job
 * @returns {(news: News) => void}
 */
function listener(job) {
    let size = { width: 0, height: 0 };
    return (news) => {
        switch (news.kind) {
            case "opened":
                size = news;
                return showPreview(news.preview);
            case "progress":
                progress.value = news.done;
                return;
            case "found":
                showRegion(news.mark.region, size);
                return showMark(news.mark, job.picture);
            case "none":
                return showNoMark(news.newerFormat, job);
            case "failed": {
                const [cause, ...rest] = news.cause.split(". ");
                const advice = rest.map((sentence) => `${sentence}.`).join(" ");
                return enter("failed", `${news.subject}: ${cause}.`, advice);
            }
        }
    };
}

function chosenKey() {
    return keyInput.files?.[0] ?? (passphraseInput.value || null);
}

/** Searches the chosen picture with the chosen key, in place of any search that is running. */
async function read() {
    const picture = pictureInput.files?.[0];
    keyInUse = chosenKey();
    part("forget").hidden = !(keyInUse instanceof File);
    part("preview").hidden = true;
    if (!picture) return enter("idle", "No picture yet.");

    enter("searching", `Searching ${picture.name}…`);
    progress.removeAttribute("value");
    const job = { picture, key: keyInUse };
    const hear = listener(job);
    /** @type {Worker | undefined} */
    let own;
    /** @param {string} cause */
    const fail = (cause) =>
        worker === own &&
        enter("failed", "This browser cannot run the reader. Try a newer one.", cause);
    try {
        own = worker = new Worker(workerUrl);
        own.onmessage = (/** @type {MessageEvent<News>} */ { data }) =>
            worker === own && hear(data);
        own.addEventListener("error", (event) => fail(event.message));
        own.postMessage({ ...job, module: await compiling });
    } catch (error) {
        fail(`${error}`);
    }
}

function useKeyFile() {
    if (keyInput.files?.length) passphraseInput.value = "";
    read();
}

function usePassphrase() {
    if (passphraseInput.value) keyInput.value = "";
    read();
}

/**
 * Takes files that were dropped or pasted: the first key, and the first of the others.
 * @param {File[]} files
 * @param {EventTarget | null} target
 */
function takeFiles(files, target) {
    /** @param {File} file */
    const isKey = (file) => target === keyInput || /\.key(\.txt)?$/i.test(file.name);
    /** @type {[HTMLInputElement, File | undefined][]} */
    const choices = [
        [keyInput, files.find(isKey)],
        [pictureInput, files.find((file) => !isKey(file))],
    ];
    for (const [input, file] of choices) {
        if (!file) continue;
        const transfer = new DataTransfer();
        transfer.items.add(file);
        input.files = transfer.files;
    }
    useKeyFile();
}

pictureInput.onchange = read;
keyInput.onchange = useKeyFile;
part("use").onclick = usePassphrase;
passphraseInput.onchange = () => passphraseInput.value !== (keyInUse ?? "") && usePassphrase();
passphraseInput.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) usePassphrase();
});
part("forget").onclick = () => {
    keyInput.value = "";
    keyInput.focus();
    read();
};
part("stop").onclick = () => {
    enter("idle", "Stopped.");
    pictureInput.value = "";
    pictureInput.focus();
};

document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length) takeFiles(files, event.target);
    else
        enter(
            "failed",
            "What was dropped is not a file.",
            "Save the picture, or copy and paste it.",
        );
};
document.onpaste = (event) => {
    const files = [...(event.clipboardData?.files ?? [])];
    if (!files.length) return;
    event.preventDefault();
    takeFiles(files, null);
};

/* A browser may have kept the inputs over a reload. */
read();
