-- Format 1. Names sort bytewise, as on the chain. No index holds a contract's bytes, whose size PostgreSQL would limit.

CREATE TABLE {schema}.feed (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  format integer NOT NULL,
  writer bigint NOT NULL,
  commits bigint NOT NULL,
  tables text,
  cursor jsonb
);
INSERT INTO {schema}.feed (format, writer, commits) VALUES (1, 0, 0);

CREATE TABLE {schema}.blocks (
  block_num bigint PRIMARY KEY,
  block_id text COLLATE "C" NOT NULL,
  block_time timestamptz,
  previous text COLLATE "C",
  producer text COLLATE "C",
  transactions jsonb NOT NULL,
  action_count bigint NOT NULL,
  row_count bigint NOT NULL
);
CREATE INDEX ON {schema}.blocks (block_time);

CREATE TABLE {schema}.actions (
  global_sequence bigint PRIMARY KEY,
  block_num bigint NOT NULL,
  block_time timestamptz,
  trx_id text COLLATE "C" NOT NULL,
  action_ordinal bigint NOT NULL,
  creator_action_ordinal bigint NOT NULL,
  receiver text COLLATE "C" NOT NULL,
  account text COLLATE "C" NOT NULL,
  name text COLLATE "C" NOT NULL,
  context_free boolean NOT NULL,
  auth jsonb NOT NULL,
  data jsonb,
  raw_data bytea NOT NULL,
  return_value jsonb,
  raw_return_value bytea NOT NULL
);
CREATE INDEX ON {schema}.actions (block_num);
CREATE INDEX ON {schema}.actions (trx_id);
CREATE INDEX ON {schema}.actions (account, name, global_sequence);
CREATE INDEX ON {schema}.actions (receiver, global_sequence);

CREATE TABLE {schema}.contract_rows (
  code text COLLATE "C",
  table_name text COLLATE "C",
  scope text COLLATE "C",
  primary_key numeric(20),
  payer text COLLATE "C" NOT NULL,
  value jsonb,
  raw_value bytea NOT NULL,
  block_num bigint NOT NULL,
  PRIMARY KEY (code, table_name, scope, primary_key)
);

CREATE TABLE {schema}.key_values (
  code text COLLATE "C",
  key_sha256 bytea,
  payer text COLLATE "C" NOT NULL,
  value jsonb,
  raw_value bytea NOT NULL,
  block_num bigint NOT NULL,
  key bytea NOT NULL,
  table_name text COLLATE "C",
  PRIMARY KEY (code, key_sha256)
);

-- Each row as it was before the reversible block changed_in. Without a payer, it did not exist.
CREATE TABLE {schema}.contract_rows_undo AS SELECT 0::bigint AS changed_in, * FROM {schema}.contract_rows;
ALTER TABLE {schema}.contract_rows_undo ADD PRIMARY KEY (changed_in, code, table_name, scope, primary_key);
CREATE TABLE {schema}.key_values_undo AS SELECT 0::bigint AS changed_in, * FROM {schema}.key_values;
ALTER TABLE {schema}.key_values_undo ADD PRIMARY KEY (changed_in, code, key_sha256);

-- Any contract may call anything a transfer, so only text that is a number is cast to one.
CREATE VIEW {schema}.transfers AS
SELECT global_sequence, block_num, block_time, trx_id, account AS contract,
  data ->> 'from' AS sender,
  data ->> 'to' AS recipient,
  substring(data ->> 'quantity' FROM '^(-?[0-9]{1,19}(\.[0-9]{1,18})?) [A-Z]{1,7}$')::numeric AS amount,
  substring(data ->> 'quantity' FROM ' ([A-Z]{1,7})$') AS symbol,
  data ->> 'memo' AS memo
FROM {schema}.actions
WHERE name = 'transfer' AND receiver = account AND data ->> 'quantity' IS NOT NULL;
