// On Node.js 20, node-opcua makes a 4096-bit key whenever it is loaded, only to see whether to print a warning. That
// costs one to three seconds of CPU in each of some thirty processes. A shorter key gives it the same answer.
const { subtle } = require('node:crypto');

const generateKey = subtle.generateKey.bind(subtle);
subtle.generateKey = (algorithm, ...rest) => {
  const isProbe = algorithm.name === 'RSA-OAEP' && algorithm.modulusLength === 4096 && algorithm.hash === 'SHA-512';
  return generateKey(isProbe ? { ...algorithm, modulusLength: 1024 } : algorithm, ...rest);
};
