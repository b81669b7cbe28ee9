-- The timer and the relay word of a store of format 2, after a kill -9. Only its port, boot id and times were changed.
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
PRAGMA user_version = 2;
CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO facts VALUES('owed/127.0.0.1:1502/1/coil 0/65535/','127.0.0.1:1502
1
0,0,1
65535
0

0,0,1

00000000-0000-4000-8000-000000000000
5544166,1600000000000,3599999
plant
valve
bool
off');
INSERT INTO facts VALUES('shadow/io/3/holding 8','4');
CREATE TABLE backlog (id INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT NOT NULL, payload TEXT NOT NULL);
