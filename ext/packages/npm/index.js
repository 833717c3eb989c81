"use strict";
const path = require("node:path");

/** @type {typeof import("./index").getLoadablePath} */
const getLoadablePath = () => {
  const suffix = process.platform === "win32" ? "dll" : process.platform === "darwin" ? "dylib" : "so";
  return path.join(__dirname, `fair.${suffix}`);
};

/** @type {typeof import("./index").load} */
const load = (db) => {
  db.loadExtension(getLoadablePath());
};

module.exports = { getLoadablePath, load };
