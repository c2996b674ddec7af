// Runs PostgREST's own client against a gateway in front of library.py, and fails on the first wrong response.
import assert from 'node:assert/strict';
import { PostgrestClient } from '@supabase/postgrest-js';

const db = new PostgrestClient(process.argv[2]);
const books = () => db.from('books/');
const authors = () => db.from('authors/');
let checked = 0;

async function expect(query, data, more = {}) {
  const response = await query;
  assert.deepEqual({ error: response.error, data: response.data }, { error: null, data });
  for (const [name, value] of Object.entries(more)) assert.equal(response[name], value, name);
  checked++;
}

async function refused(query, code) {
  assert.equal((await query).error?.code, code);
  checked++;
}

const ids = (...values) => values.map((id) => ({ id }));

// Reads
await expect(books().select('id'), ids(1, 2, 3, 4, 5));
await expect(books().select('title, authors(name)').eq('author', 2),
  [{ title: 'Middlemarch', authors: { name: 'Eliot' } }, { title: 'Romola', authors: { name: 'Eliot' } }]);
await expect(authors().select('books(id)').limit(1, { referencedTable: 'books' }),
  [{ books: ids(1) }, { books: ids(2) }, { books: [] }]);
await expect(books().select('title').eq('id', 3).maybeSingle(), { title: 'Persuasion' });
await expect(books().select('title').eq('id', 99).maybeSingle(), null);

// Counts and aggregates
await expect(books().select('id', { count: 'exact' }).range(3, 3), ids(4), { count: 5, status: 206 });
await expect(books().select('*', { count: 'exact', head: true }).eq('author', 1), null, { count: 3 });
await expect(authors().select('books(count)'), [3, 2, 0].map((count) => ({ books: [{ count }] })));
await expect(books().select('author, total:price::numeric.sum()').order('author'),
  [{ author: 1, total: 17.3 }, { author: 2, total: 21.5 }]);

// Writes
await expect(books().insert({ title: 'Cranford', price: '5.00', author: 3 }).select('id, authors(name)'),
  [{ id: 6, authors: { name: 'Gaskell' } }], { status: 201 });
await expect(books().update({ title: 'Ruth' }).eq('id', 6).select('title').single(), { title: 'Ruth' });
await expect(books().update({ title: 'None' }).eq('id', 99).select('title'), []);
await expect(books().update({ title: 'None' }).eq('id', 99), null, { status: 204 });
await expect(books().delete().eq('id', 1), null, { status: 204 });
await expect(books().delete().eq('id', 1).select('id'), []);

// None of these may reach the service.
await refused(books().delete().eq('author', 2), 'PGRST100');
await refused(books().upsert({ id: 2, title: 'Twice', price: '1.00', author: 2 }), 'PGRST100');
await refused(books().delete().eq('id', 2).rollback(), 'PGRST100');
await refused(books().delete().eq('id', 2).explain(), 'PGRST107');
await refused(books().select('id').csv(), 'PGRST107');

await expect(books().select('title'), ['Middlemarch', 'Persuasion', 'Romola', 'Sanditon', 'Ruth'].map((title) => ({ title })));

console.log(`${checked} responses were right`);
