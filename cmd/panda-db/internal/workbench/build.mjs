// Makes bundle from src. With --check it writes nothing, and fails unless bundle is what it would make.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const { outputFiles, metafile } = await build({
  entryPoints: { workbench: "src/main.tsx", style: "src/styles/all.css", index: "src/index.html", icon: "src/icon.svg" },
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  assetNames: "[name]",
  outdir: "bundle",
  format: "esm",
  target: "es2023",
  banner: { js: "// Generated from src. The licences of the libraries are in licences.txt." },
  legalComments: "eof",
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
});

/** @param {string} folder */
function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  return `${name} ${version}\n\n${readFileSync(`${folder}/LICENSE`, "utf8").trim()}\n`;
}

const libraries = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
const files = new Map(outputFiles.map((file) => [basename(file.path), Buffer.from(file.contents)]));
files.set(
  "licences.txt",
  Buffer.from(
    [...libraries]
      .sort()
      .map(licenceOf)
      .join(`\n${"-".repeat(80)}\n\n`),
  ),
);

if (process.argv.includes("--check")) {
  const present = readdirSync("bundle");
  /** @param {string} name */
  const isCurrent = (name) => present.includes(name) && files.get(name)?.equals(readFileSync(`bundle/${name}`));
  const stale = [...new Set([...present, ...files.keys()])].filter((name) => !isCurrent(name));
  if (stale.length > 0) {
    console.error(`The bundle does not match the sources (${stale.join(", ")}). Run "npm run build" and commit it.`);
    process.exit(1);
  }
} else {
  rmSync("bundle", { recursive: true, force: true });
  mkdirSync("bundle");
  for (const [name, content] of files) writeFileSync(`bundle/${name}`, content);
}
