// Put the page's scripts, the interpreter and their licences in a folder: node build.js FOLDER.

import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { licences } from "./licences.js";

const out = path.resolve(process.argv[2]);
process.chdir(path.dirname(process.argv[1]));

// The version is in the folder's name, so that a browser cannot mix files from two of them.
const { version } = JSON.parse(fs.readFileSync("node_modules/pyodide/package.json", "utf8"));
const pyodide = `pyodide-${version}`;
const DOWNLOADS = ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"];
for (const file of ["pyodide.mjs", "pyodide.asm.mjs", ...DOWNLOADS]) {
  fs.cpSync(`node_modules/pyodide/${file}`, `${out}/${pyodide}/${file}`);
}
const sizes = DOWNLOADS.map((file) => fs.statSync(`${out}/${pyodide}/${file}`).size);
const bytes = sizes.reduce((sum, size) => sum + size);

const common = { absWorkingDir: process.cwd(), bundle: true, outdir: out, logLevel: "warning" };
// Not a module, as browsers refuse those with an error when a page is opened as a file.
const page = await build({ ...common, entryPoints: ["page.js"], minify: true, metafile: true });
await build({
  ...common,
  entryPoints: ["worker.js"],
  format: "esm",
  external: [`./${pyodide}/*`],
  loader: { ".py": "text" },
  define: { BYTES: String(bytes), PYODIDE: JSON.stringify(`./${pyodide}/pyodide.mjs`) },
});

fs.writeFileSync(`${out}/licences.txt`, licences(Object.keys(page.metafile.inputs)));
