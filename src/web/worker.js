/* Decodes one picture and searches it, away from the page's thread. The page ends the worker
 * afterwards, which frees the key and all else that the module holds. */
"use strict";

const MAX_KEY_BYTES = 65536;
const MAX_PIXELS = 256e6;
const PREVIEW_WIDTH = 1200;
const PREVIEW_HEIGHT = 900;

/**
 * The functions of reader.c. Pointers are numbers.
 * @typedef {object} Reader
 * @property {WebAssembly.Memory} memory
 * @property {(size: number) => number} allocate
 * @property {() => number} defaultKey
 * @property {(data: number, size: number) => number} parseKey
 * @property {(text: number) => number} deriveKey
 * @property {(pixels: number, width: number, height: number, order: number, key: number) => void} read
 */

/** @type {Reader} */
let reader;

/** @param {News} news */
function tell(news) {
    postMessage(news);
}

/**
 * A view lasts only until the memory next grows. Pointers past 2 GB arrive negative.
 * @param {number} pointer
 * @param {number} [size]
 */
function view(pointer, size) {
    return new Uint8Array(reader.memory.buffer, pointer >>> 0, size);
}

/** @param {number} pointer */
function getText(pointer) {
    const bytes = view(pointer);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

/** @param {Uint8Array | Uint8ClampedArray} bytes */
function putBytes(bytes) {
    const pointer = reader.allocate(bytes.length);
    view(pointer).set(bytes);
    return pointer;
}

/** @param {string} text */
function putText(text) {
    return putBytes(new TextEncoder().encode(`${text}\0`));
}

/**
 * The functions of worker.h.
 * @type {Record<string, (...values: number[]) => unknown>}
 */
const imports = {
    progress: (done) => tell({ kind: "progress", done }),
    found(message, size, layout, correction, marginDb, x, y, width, height) {
        const mark = {
            message: view(message, size).slice(),
            layout: getText(layout),
            correction: getText(correction),
            marginDb,
            region: { x, y, width, height },
        };
        tell({ kind: "found", mark });
    },
    notFound: (newerFormat) => tell({ kind: "none", newerFormat }),
    fail(cause) {
        throw new Error(getText(cause));
    },
    normalize: (text) => putText(getText(text).normalize("NFKC")),
    hasCategory: (character, category) =>
        new RegExp(`\\p{${getText(category)}}`, "u").test(String.fromCodePoint(character)),
    isUtf8(text, size) {
        try {
            new TextDecoder("utf-8", { fatal: true }).decode(view(text, size));
            return true;
        } catch {
            return false;
        }
    },
};

/* The functions of unreached.txt, and the system calls with which FFTW reports a failed assertion. */
const unreached = new Proxy(
    {},
    {
        get: (_, name) => () => {
            throw new Error(`the reader has a fault: it called ${String(name)}`);
        },
    },
);

/** @param {Job["key"]} key */
async function makeKey(key) {
    if (key === null) return reader.defaultKey();
    if (typeof key === "string") return reader.deriveKey(putText(key));
    if (key.size > MAX_KEY_BYTES) throw new Error("too large to be a key file");
    return reader.parseKey(putBytes(new Uint8Array(await key.arrayBuffer())), key.size);
}

/**
 * A mark lies in the stored samples, so the colour profile must not be applied.
 * @param {File} file
 */
async function decode(file) {
    if (file.size === 0) throw new Error("the file is empty");
    /** @type {ImageBitmapOptions} */
    const options = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
    try {
        /* A JPEG that was cut short opens once it has an end marker, and what is left may do. */
        return await createImageBitmap(file, options).catch(() =>
            createImageBitmap(new Blob([file, Uint8Array.of(0xff, 0xd9)]), options),
        );
    } catch (cause) {
        throw new Error(
            "not a picture that this browser can open. It may be damaged or too large. If it is " +
                "of another format, convert it to PNG, or use the dirtypaper program",
            { cause },
        );
    }
}

/**
 * @param {ImageBitmap} bitmap
 * @param {number} width
 * @param {number} height
 */
function draw(bitmap, width, height) {
    const context = new OffscreenCanvas(width, height).getContext("2d", {
        willReadFrequently: true,
    });
    if (!context) throw new Error("too large for this browser; shrink the picture");
    context.drawImage(bitmap, 0, 0, width, height);
    return context;
}

/**
 * Copies the samples as they are, and returns their order; or null if the browser cannot. A canvas
 * would round the colours of translucent pixels.
 * @param {ImageBitmap} bitmap
 * @param {Uint8Array} pixels
 */
async function copyExactly(bitmap, pixels) {
    /** @type {VideoFrame | undefined} */
    let frame;
    try {
        frame = new VideoFrame(bitmap, { timestamp: 0 });
        const format = frame.format ?? "";
        const isUpright =
            !("rotation" in frame && frame.rotation) && !("flip" in frame && frame.flip);
        if (!/^(RGB|BGR)[AX]$/.test(format) || !isUpright) return null;
        if (frame.codedWidth !== bitmap.width || frame.codedHeight !== bitmap.height) return null;
        await frame.copyTo(pixels);
        return format;
    } catch {
        return null;
    } finally {
        frame?.close();
    }
}

/**
 * @param {File} picture
 * @param {number} key
 */
async function search(picture, key) {
    const bitmap = await decode(picture);
    const { width, height } = bitmap;
    if (width * height > MAX_PIXELS) {
        const limit = `${MAX_PIXELS / 1e6} megapixels`;
        throw new Error(
            `${width}x${height} pixels are past the limit of ${limit}; crop the picture`,
        );
    }
    const scale = Math.min(1, PREVIEW_WIDTH / width, PREVIEW_HEIGHT / height);
    const small = draw(bitmap, Math.ceil(scale * width), Math.ceil(scale * height));
    tell({ kind: "opened", width, height, preview: small.canvas.transferToImageBitmap() });

    const pointer = reader.allocate(4 * width * height);
    const pixels = view(pointer, 4 * width * height);
    const order = await copyExactly(bitmap, pixels);
    if (!order) pixels.set(draw(bitmap, width, height).getImageData(0, 0, width, height).data);
    bitmap.close();
    reader.read(pointer, width, height, putText(order ?? "RGBA"), key);
}

onmessage = async (/** @type {MessageEvent<Job>} */ { data: { module, picture, key } }) => {
    let subject = "This browser cannot run the reader";
    try {
        const instance = await WebAssembly.instantiate(module, {
            worker: imports,
            env: unreached,
            wasi_snapshot_preview1: unreached,
        });
        reader = /** @type {Reader} */ (instance.exports);
        subject = key instanceof File ? key.name : "Passphrase";
        const keyPointer = await makeKey(key);
        subject = picture.name;
        await search(picture, keyPointer);
    } catch (error) {
        tell({
            kind: "failed",
            subject,
            cause: error instanceof Error ? error.message : `${error}`,
        });
    }
};
