interface Stoppable {
  stop(): Promise<void>;
}

/** Gives a function that passes a started server through, and stops it in `hook`, last started first. */
export function stoppedIn(hook: (action: () => Promise<void>) => void) {
  const running: Stoppable[] = [];
  hook(async () => {
    for (const server of running.splice(0).reverse()) await server.stop();
  });
  return async <T extends Stoppable>(starting: T | Promise<T>): Promise<T> => {
    const server = await starting;
    running.push(server);
    return server;
  };
}
