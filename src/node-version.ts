// Each public entry point loads this first: an older Node would crash on the first thing that it lacks.
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  throw new Error(
    `specbean does not support Node ${process.versions.node}. Use Node 20 from 20.19, or 22.12 and later.`,
  );
}

export {};
