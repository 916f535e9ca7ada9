// @ts-check
// Reads the three tables of a results folder with hyparquet, which shares no
// code with Arrow, and fails unless it finds what `netpp export` prints.
//
//   npm ci --prefix .ci/js
//   node .ci/js/parquet.mjs NETPP_BINARY DIR

import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";

/** @typedef {Record<string, unknown>} Row */

/**
 * Lists a row's columns in order, with integers as JSON gives them.
 * @param {Row} row
 * @returns {[string, unknown][]}
 */
function cells(row) {
  return Object.entries(row).map(([name, value]) => [name, typeof value === "bigint" ? Number(value) : value]);
}

/**
 * Throws unless both readers agree on one table.
 * @param {string} binary
 * @param {string} dir
 * @param {string} table
 * @returns {Promise<number>} the rows compared
 */
async function compare(binary, dir, table) {
  const printed = execFileSync(binary, ["export", dir, table, "--format", "json"], { encoding: "utf8", maxBuffer: Infinity });
  /** @type {Row[]} */
  const exported = JSON.parse(printed);
  const file = await asyncBufferFromFile(join(dir, `${table}.parquet`));
  const metadata = await parquetMetadataAsync(file);
  const versioned = metadata.key_value_metadata?.some(({ key }) => key === "netpp.format_version");
  ok(versioned, `${table}: no format version`);
  const stored = await parquetReadObjects({ file, metadata });
  strictEqual(stored.length, exported.length, `${table}: ${stored.length} rows stored, ${exported.length} exported`);
  ok(table === "traces" || stored.length > 0, `${table}: no rows to compare`);
  stored.forEach((row, index) => {
    const place = { table, index };
    deepStrictEqual({ place, cells: cells(row) }, { place, cells: cells(exported[index]) });
  });
  return stored.length;
}

const [binary, dir, ...extra] = process.argv.slice(2);
if (!binary || !dir || extra.length > 0) {
  console.error("usage: node check.mjs NETPP_BINARY DIR");
  process.exit(2);
}
for (const table of ["runs", "traces", "summary"]) {
  console.log(`${table}: ${await compare(binary, dir, table)} rows agree`);
}
