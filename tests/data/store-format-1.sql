-- A store of format 1, dumped after a kill -9 with the broker away. Only its times were changed.
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
PRAGMA user_version = 1;
CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO facts VALUES('events/ats/2/log','3' || char(0) || '3' || char(0) || 'oldest' || char(0) || '2026/01/05;10:00:00;E1000,MODALITÀ 0' || char(0) || '2026/01/05;10:00:02;E1002,MODALITÀ 2');
INSERT INTO facts VALUES('revert/plant/1/valve/coil 0','1600000000000 3599999 off');
INSERT INTO facts VALUES('shadow/io/3/holding 8','4');
CREATE TABLE backlog (id INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT NOT NULL, payload TEXT NOT NULL);
INSERT INTO backlog VALUES(1,'field2mqtt/plant/level/history','{"value":41,"quality":"good","flags":[],"time":"2026-01-05T10:00:01.000Z"}');
INSERT INTO backlog VALUES(2,'field2mqtt/ats/event','{"value":"MODALITÀ 2","quality":"good","flags":[],"code":"E1002","device_time":"2026-01-05T10:00:02","time":"2026-01-05T10:00:02.000Z"}');
INSERT INTO backlog VALUES(3,'field2mqtt/plant/level/history','{"value":42,"quality":"good","flags":[],"time":"2026-01-05T10:00:03.000Z"}');
