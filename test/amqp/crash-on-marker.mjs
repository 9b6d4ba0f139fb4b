// Loaded into a gateway, this plays a fault in docgate that one request sets off.
const { parse } = JSON;
JSON.parse = (text, reviver) => {
  if (String(text).includes('CRASH-THE-GATEWAY')) process.kill(process.pid, 'SIGKILL');
  return parse(text, reviver);
};
