// One replica of a service, in a process of its own. A message from its parent sets how it responds.
import { createServer } from 'node:http';

let mode = 'ok';
process.on('message', (next) => { mode = String(next); });
process.on('disconnect', () => process.exit());

const server = createServer((request, response) => {
  if (mode === 'hang') return;
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://service');
  const caller = request.headers.authorization;
  const body = searchParams.get('ids')?.split(',').map((id) => ({ id, caller })) ?? { id: pathname.split('/')[2], caller };
  response.writeHead(mode === 'ok' ? 200 : 500, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});
server.keepAliveTimeout = 75_000;
server.listen({ port: 0, host: '127.0.0.1', backlog: Number(process.argv[2]) }, () => process.send?.(server.address()));
