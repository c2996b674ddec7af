insert into author (name) values ('Austen'), ('Eliot');
insert into book (dtype, title, author_id, narrator) values
  ('Book', 'Emma', 1, null),
  ('Book', 'Middlemarch', 2, null),
  ('Book', 'Beowulf', null, null),
  ('Audiobook', 'Persuasion', 1, 'Anne'),
  ('Book', 'Sanditon', 1, null);
