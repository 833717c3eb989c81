/** Returns the path of the extension's library. */
export declare function getLoadablePath(): string;

/** Adds the extension to a connection, such as a Database of better-sqlite3. */
export declare function load(db: { loadExtension(path: string): unknown }): void;
