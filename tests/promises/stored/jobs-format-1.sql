BEGIN TRANSACTION;
CREATE TABLE radiorel_format (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT radiorel_format_pkc PRIMARY KEY (version_num)
);
INSERT INTO "radiorel_format" VALUES('1');
CREATE TABLE radiorel_jobs (
	id TEXT NOT NULL,
	owner TEXT NOT NULL,
	idempotency_key TEXT,
	request_digest TEXT NOT NULL,
	volume TEXT NOT NULL,
	calculation TEXT NOT NULL,
	content_type TEXT NOT NULL,
	"query" JSON NOT NULL,
	status TEXT NOT NULL,
	done BIGINT DEFAULT '0' NOT NULL,
	total BIGINT DEFAULT '0' NOT NULL,
	bytes BIGINT DEFAULT '0' NOT NULL,
	token BIGINT DEFAULT '0' NOT NULL,
	attempts BIGINT DEFAULT '0' NOT NULL,
	created DOUBLE NOT NULL,
	held_until DOUBLE NOT NULL,
	started DOUBLE,
	finished DOUBLE,
	expires DOUBLE,
	problem JSON,
	outcome JSON,
	PRIMARY KEY (id),
	CONSTRAINT radiorel_jobs_idempotency UNIQUE (owner, idempotency_key)
);
INSERT INTO "radiorel_jobs" VALUES('11111111111111111111111111111111','ann',NULL,'5a5cd31c6b65a8b2091d5ed9c844e427648aca959ffdd374a46c370e21b2f2f0','ffffffffffffffffffffffffffffffff','batch','application/json','{"name": "\u00e9\u0000"}','successful',0,0,8,1,1,1.79816421478001928335e+09,1.79816424485899686814e+09,1.79816421482101678852e+09,1.79816421492501950264e+09,10000000000.0,NULL,'{"passed": true}');
INSERT INTO "radiorel_jobs" VALUES('22222222222222222222222222222222','ann','37664d5895f78758ec8e94e440b30c9a2cfc68873c28306301b40d6a2f3fefa3','5a5cd31c6b65a8b2091d5ed9c844e427648aca959ffdd374a46c370e21b2f2f0','ffffffffffffffffffffffffffffffff','batch','application/json','{"name": "\u00e9\u0000"}','accepted',0,0,2,0,0,1.79816421499699640278e+09,0.0,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE radiorel_store (
	id TEXT NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "radiorel_store" VALUES('00000000000000000000000000000000');
CREATE INDEX ix_radiorel_jobs_status ON radiorel_jobs (status);
COMMIT;
