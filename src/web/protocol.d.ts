/* The messages between page.js and worker.js. A worker gets one job. */

interface Job {
    /** The WebAssembly module. */
    module: WebAssembly.Module;
    picture: File;
    /** A key file, a passphrase, or null for the default key. */
    key: File | string | null;
}

interface Mark {
    message: Uint8Array<ArrayBuffer>;
    layout: string;
    correction: string;
    marginDb: number;
    region: { x: number; y: number; width: number; height: number };
}

/** Each of the last three ends the job. */
type News =
    | { kind: "opened"; width: number; height: number; preview: ImageBitmap }
    | { kind: "progress"; done: number }
    | { kind: "found"; mark: Mark }
    | { kind: "none"; newerFormat: number }
    | { kind: "failed"; subject: string; cause: string };
