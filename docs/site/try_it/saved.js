// What was typed, kept in the browser's storage. Every tab of this site shares that.

// Students' code is stored under these keys, so neither they nor the programs' titles may change.
const codeKey = ({ title }) => `flexlib: ${title}`;
const earlierKey = ({ title }) => `flexlib, before a reset: ${title}`;

const refused = new Map(); // what the browser would not store lasts until the page is left

function read(key) {
  if (refused.has(key)) return refused.get(key);
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

function write(key, text) {
  if (text === read(key)) return; // or this could land after another tab's next keystroke
  try {
    if (text === null) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    refused.delete(key);
  } catch {
    refused.set(key, text);
  }
}

export const isAllSaved = () => refused.size === 0;

/** The program's code, or null if that is the starting code. */
export const savedCode = (program) => read(codeKey(program));

export function saveCode(program, code) {
  write(codeKey(program), code === program.code ? null : code);
}

/** The versions that have been replaced. The last is the next to come back. */
export const earlierCode = (program) => JSON.parse(read(earlierKey(program)) ?? "[]");

export function saveEarlierCode(program, versions) {
  const worthKeeping = versions.filter((code) => code !== program.code && code.trim());
  write(earlierKey(program), worthKeeping.length ? JSON.stringify(worthKeeping) : null);
}

/** Make this the next version to come back. None is kept twice. */
export function keepCode(program, code) {
  saveEarlierCode(program, [...earlierCode(program).filter((other) => other !== code), code]);
}
