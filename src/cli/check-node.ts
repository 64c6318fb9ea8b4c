// Ends the process if its Node is older than `engines` in package.json allows. It must itself run on any Node.
const [major, minor] = process.versions.node.split('.').map(Number);

// From these versions on, CommonJS can `require` an ES module, as some of our dependencies do.
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(`skygraph: Node ${process.versions.node} is too old. Use 20.19 or a later 20, or 22.12 or later.`);
  process.exit(1);
}
