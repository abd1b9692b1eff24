// The first moments of the command. Nothing is imported before SIGUSR1 is taken from Node's debugger.

const ignore = (): void => {};

// Removing the last listener gives a signal the system's default, which ends the process.
process.on('SIGUSR1', ignore).off('SIGUSR1', ignore);

/** A SIGUSR1 that came while Node was starting has opened the debugger. Sending it again ends the process. */
function endIfSignalled(): void {
  const wasAskedFor = /--inspect(-brk|-wait)?([=, ]|$)/.test(
    `${process.execArgv} ${process.env.NODE_OPTIONS}`,
  );
  if (process.features.inspector && !wasAskedFor && process.getBuiltinModule('node:inspector').url())
    process.kill(process.pid, 'SIGUSR1');
}

endIfSignalled();
if ((await import('./signals.js')).IGNORES_HANGUP) process.on('SIGHUP', ignore);
const { restartUnderAddressLimit } = await import('./address-limit.js');
endIfSignalled();
restartUnderAddressLimit();
// On a busy machine the debugger may open late.
setTimeout(endIfSignalled, 500).unref();
await import('./main.js');
