BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('f4a9b2c7d1e6');
CREATE TABLE "assessments" (
	assessment_id VARCHAR(50) NOT NULL, 
	trace_id VARCHAR(50) NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	assessment_type VARCHAR(20) NOT NULL, 
	value TEXT NOT NULL, 
	error TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	source_type VARCHAR(50) NOT NULL, 
	source_id VARCHAR(250), 
	run_id VARCHAR(32), 
	span_id VARCHAR(50), 
	rationale TEXT, 
	overrides VARCHAR(50), 
	valid BOOLEAN NOT NULL, 
	assessment_metadata TEXT, 
	experiment_id INTEGER, 
	trace_timestamp_ms BIGINT, 
	aggregate_value FLOAT, 
	is_numeric_value BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT assessments_pk PRIMARY KEY (assessment_id), 
	CONSTRAINT fk_assessments_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE budget_policies (
	budget_policy_id VARCHAR(36) NOT NULL, 
	budget_unit VARCHAR(32) NOT NULL, 
	budget_amount FLOAT NOT NULL, 
	duration_unit VARCHAR(32) NOT NULL, 
	duration_value INTEGER NOT NULL, 
	target_scope VARCHAR(32) NOT NULL, 
	budget_action VARCHAR(32) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, target_value VARCHAR(255), 
	CONSTRAINT budget_policies_pk PRIMARY KEY (budget_policy_id)
);
CREATE TABLE "datasets" (
	dataset_uuid VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	digest VARCHAR(36) NOT NULL, 
	dataset_source_type VARCHAR(36) NOT NULL, 
	dataset_source TEXT NOT NULL, 
	dataset_schema TEXT, 
	dataset_profile TEXT, 
	CONSTRAINT dataset_pk PRIMARY KEY (experiment_id, name, digest), 
	CONSTRAINT fk_datasets_experiment_id_experiments FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_bindings (
	endpoint_id VARCHAR(36) NOT NULL, 
	resource_type VARCHAR(50) NOT NULL, 
	resource_id VARCHAR(255) NOT NULL, 
	created_at BIGINT NOT NULL, 
	created_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), display_name VARCHAR(255), 
	CONSTRAINT endpoint_bindings_pk PRIMARY KEY (endpoint_id, resource_type, resource_id), 
	CONSTRAINT fk_endpoint_bindings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_model_mappings (
	mapping_id VARCHAR(36) NOT NULL, 
	endpoint_id VARCHAR(36) NOT NULL, 
	model_definition_id VARCHAR(36) NOT NULL, 
	weight FLOAT NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, linkage_type VARCHAR(64) DEFAULT 'PRIMARY' NOT NULL, fallback_order INTEGER, 
	CONSTRAINT endpoint_model_mappings_pk PRIMARY KEY (mapping_id), 
	CONSTRAINT fk_endpoint_model_mappings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_endpoint_model_mappings_model_definition_id FOREIGN KEY(model_definition_id) REFERENCES model_definitions (model_definition_id)
);
CREATE TABLE endpoint_tags (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	endpoint_id VARCHAR(36) NOT NULL, 
	CONSTRAINT endpoint_tag_pk PRIMARY KEY ("key", endpoint_id), 
	CONSTRAINT fk_endpoint_tags_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE "endpoints" (
	endpoint_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	routing_strategy VARCHAR(64), 
	fallback_config_json TEXT, 
	experiment_id INTEGER, 
	usage_tracking BOOLEAN DEFAULT '0' NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT endpoints_pk PRIMARY KEY (endpoint_id), 
	CONSTRAINT fk_endpoints_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE SET NULL, 
	CONSTRAINT uq_endpoints_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE entity_associations (
	association_id VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, 
	created_time BIGINT, 
	CONSTRAINT entity_associations_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE "evaluation_dataset_records" (
	dataset_record_id VARCHAR(36) NOT NULL, 
	dataset_id VARCHAR(36) NOT NULL, 
	inputs JSON NOT NULL, 
	expectations JSON, 
	tags JSON, 
	source JSON, 
	source_id VARCHAR(36), 
	source_type VARCHAR(255), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	input_hash VARCHAR(64) NOT NULL, outputs JSON, 
	CONSTRAINT evaluation_dataset_records_pk PRIMARY KEY (dataset_record_id), 
	CONSTRAINT fk_evaluation_dataset_records_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE, 
	CONSTRAINT unique_dataset_input UNIQUE (dataset_id, input_hash)
);
CREATE TABLE evaluation_dataset_tags (
	dataset_id VARCHAR(36) NOT NULL, 
	"key" VARCHAR(255) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT evaluation_dataset_tags_pk PRIMARY KEY (dataset_id, "key"), 
	CONSTRAINT fk_evaluation_dataset_tags_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE
);
CREATE TABLE "evaluation_datasets" (
	dataset_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	schema TEXT, 
	profile TEXT, 
	digest VARCHAR(64), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT evaluation_datasets_pk PRIMARY KEY (dataset_id)
);
CREATE TABLE "experiment_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	experiment_id INTEGER NOT NULL, 
	CONSTRAINT experiment_tag_pk PRIMARY KEY ("key", experiment_id), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "experiments" (
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	artifact_location VARCHAR(256), 
	lifecycle_stage VARCHAR(32), 
	creation_time BIGINT, 
	last_update_time BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT experiment_pk PRIMARY KEY (experiment_id), 
	CONSTRAINT experiments_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT uq_experiments_workspace_name UNIQUE (workspace, name)
);
INSERT INTO "experiments" VALUES(0,'Default','file://${FLEETDIFF_HOME}/artifacts/0','active',1798054699861,1798054699861,'default');
INSERT INTO "experiments" VALUES(1,'fleetdiff','file://${FLEETDIFF_HOME}/artifacts','active',1798054700118,1798054700118,'default');
CREATE TABLE guardrail_configs (
	endpoint_id VARCHAR(36) NOT NULL, 
	guardrail_id VARCHAR(36) NOT NULL, 
	execution_order INTEGER, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrail_configs_pk PRIMARY KEY (endpoint_id, guardrail_id), 
	CONSTRAINT fk_guardrail_configs_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_guardrail_configs_guardrail_id FOREIGN KEY(guardrail_id) REFERENCES guardrails (guardrail_id) ON DELETE CASCADE
);
CREATE TABLE guardrails (
	guardrail_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	stage VARCHAR(32) NOT NULL, 
	action VARCHAR(32) NOT NULL, 
	action_endpoint_id VARCHAR(36), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrails_pk PRIMARY KEY (guardrail_id), 
	CONSTRAINT fk_guardrails_scorer_version FOREIGN KEY(scorer_id, scorer_version) REFERENCES scorer_versions (scorer_id, scorer_version), 
	CONSTRAINT fk_guardrails_action_endpoint_id FOREIGN KEY(action_endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE SET NULL
);
CREATE TABLE input_tags (
	input_uuid VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	value VARCHAR(500) NOT NULL, 
	CONSTRAINT input_tags_pk PRIMARY KEY (input_uuid, name)
);
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE issue_categories (
	issue_id VARCHAR(36) NOT NULL, 
	category_hash VARCHAR(64) NOT NULL, 
	category TEXT NOT NULL, 
	CONSTRAINT issue_categories_pk PRIMARY KEY (issue_id, category_hash), 
	CONSTRAINT fk_issue_categories_issue_id FOREIGN KEY(issue_id) REFERENCES issues (issue_id) ON DELETE CASCADE
);
CREATE TABLE issues (
	issue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	description TEXT NOT NULL, 
	status VARCHAR(50) NOT NULL, 
	severity VARCHAR(50), 
	root_causes TEXT, 
	source_run_id VARCHAR(32), 
	categories TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	created_by VARCHAR(255), last_seen_timestamp BIGINT, last_updated_by VARCHAR(255), metadata TEXT, 
	CONSTRAINT issues_pk PRIMARY KEY (issue_id), 
	CONSTRAINT fk_issues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT fk_issues_source_run_id FOREIGN KEY(source_run_id) REFERENCES runs (run_uuid) ON DELETE SET NULL
);
CREATE TABLE job_locks (
	lock_key VARCHAR(255) NOT NULL, 
	job_id VARCHAR(36) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	CONSTRAINT job_locks_pk PRIMARY KEY (lock_key), 
	CONSTRAINT fk_job_locks_job_id FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE "jobs" (
	id VARCHAR(36) NOT NULL, 
	creation_time BIGINT NOT NULL, 
	job_name VARCHAR(500) NOT NULL, 
	params TEXT NOT NULL, 
	timeout FLOAT, 
	status INTEGER NOT NULL, 
	result TEXT, 
	retry_count INTEGER NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, status_details JSON, creator VARCHAR(255), executor_backend VARCHAR(255), lease_expires_at BIGINT, status_message TEXT, progress JSON, progress_updated_at BIGINT, token_hash VARCHAR(64), scoped_permissions JSON, next_attempt_at BIGINT, 
	CONSTRAINT jobs_pk PRIMARY KEY (id)
);
CREATE TABLE label_schemas (
	schema_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	type VARCHAR(16) NOT NULL, 
	instruction TEXT, 
	enable_comment BOOLEAN DEFAULT '0' NOT NULL, 
	input_type VARCHAR(32) NOT NULL, 
	input_config TEXT NOT NULL, 
	created_by VARCHAR(255), 
	created_time BIGINT NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	is_default BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT label_schemas_pk PRIMARY KEY (schema_id), 
	CONSTRAINT fk_label_schemas_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_label_schemas_exp_name UNIQUE (experiment_id, name)
);
CREATE TABLE "latest_metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT, 
	step BIGINT NOT NULL, 
	is_nan BOOLEAN NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT latest_metric_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "latest_metrics" VALUES('loss',0.59391321738561,1798054780031,492,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('loss',1.73866517841815948486e-01,1798054769953,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('validation_loss',5.3254604339599609375e-01,1798054780031,492,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('validation_loss',1.62398666143417358398e-01,1798054769953,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('final/validation_loss',1.62398666143417358398e-01,1798054770003,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('final/iterations',200.0,1798054770003,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('final/seconds',7.9047387600001,1798054770003,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('final/parameters',4678.0,1798054770003,200,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('distilling/loss',4.23829816281795501708e-02,1798054785167,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/validation_loss',5.3254604339599609375e-01,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/solver_auc',0.65692138671875,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/fast_auc',0.68060302734375,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/fast_peak_drift',-3.46585689112544059753e-03,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/fast_tail_drift',7.19552859663963317871e-02,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/iterations',600.0,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/seconds',2.63769631719999324563e+01,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('final/parameters',5848.0,1798054788472,600,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('loss',3.86057631836997150465e-01,1798054807633,492,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('validation_loss',3.38141113519668579101e-01,1798054807633,492,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('distilling/loss',5.84872774779796600341e-02,1798054813963,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/validation_loss',3.38141113519668579101e-01,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/solver_auc',0.996337890625,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/fast_auc',9.951324462890625e-01,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/fast_peak_drift',2.30135340243577957153e-02,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/fast_tail_drift',3.66968698799610137939e-02,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/iterations',600.0,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/seconds',1.41708281199998964439e+01,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('final/parameters',6752.0,1798054813977,600,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/auc',6.53047091412742419791e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/mmd',-3.11408754223696515595e-04,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/gfd',7.46643809556330695365e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/kl',1.31425606621842827603e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/wd',2.8855145877887795891e-02,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/ks',8.50877192982456287406e-02,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/daily_peak',9.57946152812929274666e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/rare_peak',1.0440525654395580446e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/daily_energy',1.01598177244642529082e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/energy_spread',9.73288238972663921622e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/ramp',9.10048585765775075451e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/autocorrelation',1.10078625219247161481e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/auc',4.54293628808864258239e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/mmd',-7.34270250225771414775e-03,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/gfd',6.82630129622521120147e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/kl',1.3818006559937709432e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/wd',2.49440914657044036928e-02,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/ks',7.8947368421052654952e-02,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_peak',0.960854327476624,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/rare_peak',1.18535339012243978729e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_energy',1.01731229220191554674e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/energy_spread',9.65361104467827413344e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/ramp',8.88836849570037279555e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/measured/autocorrelation',1.13777079451176277302e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/auc',6.92867036011080350554e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/mmd',3.98271529413075659614e-03,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/gfd',6.32773778426663713325e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/kl',1.38912940314105864958e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/wd',0.0298733456999224,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ks',0.0861842105263158,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_peak',8.48419469788529889697e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/rare_peak',9.8155536917066943392e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_energy',9.96290025013873647985e-01,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/energy_spread',0.907812211301915,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ramp',0.812698907296855,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/autocorrelation',1.1710541800905029941e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/novelty',1.09975044563279866771e+00,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/near_copies',0.0,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/leaks',0.0,1798054835991,0,0,'046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "latest_metrics" VALUES('test/auc',8.95429362880886370312e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/mmd',7.39117938955402543031e-04,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/gfd',1.1619021797626414294e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/kl',1.20814721523762533261e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/wd',0.0307391896684432,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/ks',4.04605263157894884384e-02,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/daily_peak_import',9.45248762278638632317e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/rare_peak_import',1.05705177995399135504e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/daily_energy_import',1.01555326089874475847e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/energy_spread_import',9.9092743126597682135e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/ramp_import',8.9417358802050073141e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/autocorrelation_import',1.13215387138913126108e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/daily_peak_pv',1.08401712620634405048e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/rare_peak_pv',1.02489189615246800713e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/daily_energy_pv',1.06142180432928090461e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/energy_spread_pv',9.81173134640547672802e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/ramp_pv',1.10497582976257735509e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/autocorrelation_pv',9.80061628025912456863e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/auc',4.03739612188365626366e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/mmd',2.81173350408177053633e-03,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/gfd',1.06258390430417781757e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/kl',1.1782654227793556978e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/wd',3.34597306457500506815e-02,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/ks',4.76973684210526410742e-02,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_peak_import',0.960854327476624,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/rare_peak_import',1.18535339012243978729e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_energy_import',1.01731229220191554674e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/energy_spread_import',9.65361104467827413344e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/ramp_import',8.88836849570037279555e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/autocorrelation_import',1.13777079451176277302e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_peak_pv',1.06699788850787680161e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/rare_peak_pv',1.02036943693015769163e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_energy_pv',1.0673356988395068523e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/energy_spread_pv',1.03375923768573740879e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/ramp_pv',1.06699788850787680161e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/measured/autocorrelation_pv',9.99999352276174868769e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/auc',8.88504155124653749453e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/mmd',1.94751526295157124761e-03,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/gfd',1.11637598384840042164e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/kl',1.23658957691706580805e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/wd',3.04898312573532795366e-02,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ks',3.82675438596491446219e-02,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_peak_import',8.38936782960359561656e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/rare_peak_import',9.92090179320282539165e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_energy_import',9.88120468983069377699e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/energy_spread_import',8.91474393093545147692e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ramp_import',7.91710629379444696951e-01,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/autocorrelation_import',1.17939542715824541296e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_peak_pv',1.07598848399478197457e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/rare_peak_pv',1.2348831501077932593e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_energy_pv',1.04232092260684083839e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/energy_spread_pv',0.970370307676047,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ramp_pv',1.10236123832700583236e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/autocorrelation_pv',0.980652973547384,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/novelty',1.30200508330979936033e+00,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/near_copies',0.0,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/leaks',0.0,1798054843319,0,0,'a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "latest_metrics" VALUES('test/auc',6.23961218836565079115e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/mmd',2.44155138465095272043e-03,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/gfd',2.74447053069620305887e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/kl',2.36627553583038441331e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/wd',4.2414272115831944121e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/ks',9.95614035087719340122e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/daily_peak',0.972662570515085,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/rare_peak',9.67829540125613396739e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/daily_energy',1.00993389356841078985e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/energy_spread',9.14005623557254676114e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/ramp',9.87584528343431244934e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/autocorrelation',1.02729042064693465441e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/auc',4.03739612188365626366e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/mmd',-1.40193397605712141013e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/gfd',2.3162694148749993217e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/kl',2.29720128104270365776e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/wd',3.38484489389653392388e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/ks',8.90350877192982448349e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_peak',9.85466617149042156675e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/rare_peak',1.02088506463544970159e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/daily_energy',1.01731229280759394306e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/energy_spread',9.65361096606419777366e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/ramp',9.42253030879540376396e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/measured/autocorrelation',1.10476022967305964606e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/auc',8.08864265927977887926e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/mmd',5.98825416509215537053e-03,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/gfd',3.39992186640012294951e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/kl',3.20740460331900678614e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/wd',5.87830043907968530225e-02,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ks',1.40789473684210519888e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_peak',9.24337613906422772558e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/rare_peak',8.68758690116698151229e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/daily_energy',1.01712393819652890947e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/energy_spread',1.1499414663271654291e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/ramp',1.04124110262710178886e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/uncalibrated/autocorrelation',9.29298225044585479714e-01,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/novelty',1.29298737727910229011e+00,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/near_copies',0.0,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('test/leaks',0.0,1798054848087,0,0,'4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "latest_metrics" VALUES('loss',5.95576584339141845703e-01,1798054889380,5,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('validation_loss',5.37992656230926513671e-01,1798054889380,5,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('distilling/loss',1.64732262492179870605e-01,1798054889380,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/validation_loss',5.37992656230926513671e-01,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/solver_auc',0.683837890625,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/fast_auc',0.754150390625,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/fast_peak_drift',1.47107187658548355102e-02,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/fast_tail_drift',1.32606392726302146911e-02,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/iterations',6.0,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/seconds',6.27323415000091699766e-01,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('final/parameters',5848.0,1798054889394,6,0,'b9384462211641ed84df66bc4d6936be');
INSERT INTO "latest_metrics" VALUES('loss',9.91702040036519405497e-01,1798054977458,6,0,'33ee6cd7637949469b8ec088f2b4aa9c');
CREATE TABLE logged_model_metrics (
	model_id VARCHAR(36) NOT NULL, 
	metric_name VARCHAR(500) NOT NULL, 
	metric_timestamp_ms BIGINT NOT NULL, 
	metric_step BIGINT NOT NULL, 
	metric_value FLOAT, 
	experiment_id INTEGER NOT NULL, 
	run_id VARCHAR(32) NOT NULL, 
	dataset_uuid VARCHAR(36), 
	dataset_name VARCHAR(500), 
	dataset_digest VARCHAR(36), 
	CONSTRAINT logged_model_metrics_pk PRIMARY KEY (model_id, metric_name, metric_timestamp_ms, metric_step, run_id), 
	CONSTRAINT fk_logged_model_metrics_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_metrics_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE, 
	CONSTRAINT fk_logged_model_metrics_run_id FOREIGN KEY(run_id) REFERENCES runs (run_uuid) ON DELETE CASCADE
);
CREATE TABLE logged_model_params (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	param_key VARCHAR(255) NOT NULL, 
	param_value TEXT NOT NULL, 
	CONSTRAINT logged_model_params_pk PRIMARY KEY (model_id, param_key), 
	CONSTRAINT fk_logged_model_params_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_params_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_model_tags (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	tag_key VARCHAR(255) NOT NULL, 
	tag_value TEXT NOT NULL, 
	CONSTRAINT logged_model_tags_pk PRIMARY KEY (model_id, tag_key), 
	CONSTRAINT fk_logged_model_tags_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_tags_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_models (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	artifact_location VARCHAR(1000) NOT NULL, 
	creation_timestamp_ms BIGINT NOT NULL, 
	last_updated_timestamp_ms BIGINT NOT NULL, 
	status INTEGER NOT NULL, 
	lifecycle_stage VARCHAR(32), 
	model_type VARCHAR(500), 
	source_run_id VARCHAR(32), 
	status_message VARCHAR(1000), 
	CONSTRAINT logged_models_pk PRIMARY KEY (model_id), 
	CONSTRAINT logged_models_lifecycle_stage_check CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT fk_logged_models_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE mcp_access_endpoints (
	id VARCHAR(36) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	server_name VARCHAR(256) NOT NULL, 
	server_version VARCHAR(128), 
	server_alias VARCHAR(256), 
	url VARCHAR(2048) NOT NULL, 
	transport_type VARCHAR(32) DEFAULT 'streamable-http' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_access_endpoints_pk PRIMARY KEY (id), 
	CONSTRAINT mcp_access_endpoints_server_fkey FOREIGN KEY(workspace, server_name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	CONSTRAINT mcp_server_aliases_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT mcp_server_aliases_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_tags_pk PRIMARY KEY (workspace, name, "key"), 
	CONSTRAINT mcp_server_tags_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_version_tags_pk PRIMARY KEY (workspace, name, version, "key"), 
	CONSTRAINT mcp_server_version_tags_version_fkey FOREIGN KEY(workspace, name, version) REFERENCES mcp_server_versions (workspace, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	version_major INTEGER NOT NULL, 
	version_minor INTEGER NOT NULL, 
	version_patch INTEGER NOT NULL, 
	version_prerelease_sort_key VARCHAR(512) NOT NULL, 
	server_json JSON NOT NULL, 
	status VARCHAR(20) DEFAULT 'draft' NOT NULL, 
	tools JSON, 
	source VARCHAR(512), 
	connect_options JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_server_versions_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT mcp_server_versions_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_servers (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	display_name VARCHAR(256), 
	description TEXT, 
	icons JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_servers_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE "metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	step BIGINT DEFAULT '0' NOT NULL, 
	is_nan BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT metric_pk PRIMARY KEY ("key", timestamp, step, run_uuid, value, is_nan), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "metrics" VALUES('loss',9.31886160373687766345e-01,1798054759047,'046dee9e6c244ca3857eac408b76e4c0',10,0);
INSERT INTO "metrics" VALUES('loss',7.4640089273452758789e-01,1798054760699,'4748821a779b4af0bea8e76c2ddf4168',4,0);
INSERT INTO "metrics" VALUES('loss',8.92197567224502607885e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',20,0);
INSERT INTO "metrics" VALUES('validation_loss',7.83818721771240234375e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',20,0);
INSERT INTO "metrics" VALUES('loss',8.45430105924606323242e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',30,0);
INSERT INTO "metrics" VALUES('loss',8.02659076452255204614e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',40,0);
INSERT INTO "metrics" VALUES('validation_loss',7.34248280525207519531e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',40,0);
INSERT INTO "metrics" VALUES('loss',0.782575923204422,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',50,0);
INSERT INTO "metrics" VALUES('loss',7.64362454414367675781e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',60,0);
INSERT INTO "metrics" VALUES('validation_loss',6.83677911758422851562e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',60,0);
INSERT INTO "metrics" VALUES('loss',7.65847636593712688402e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',69,0);
INSERT INTO "metrics" VALUES('loss',7.41249120235443093029e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',79,0);
INSERT INTO "metrics" VALUES('validation_loss',6.70630276203155517578e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',79,0);
INSERT INTO "metrics" VALUES('loss',7.4465267658233647019e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',89,0);
INSERT INTO "metrics" VALUES('loss',7.34782522916793801037e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',99,0);
INSERT INTO "metrics" VALUES('validation_loss',6.54576659202575683593e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',99,0);
INSERT INTO "metrics" VALUES('loss',7.19865012168884321752e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',109,0);
INSERT INTO "metrics" VALUES('loss',7.01063686609268210681e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',119,0);
INSERT INTO "metrics" VALUES('validation_loss',6.41041874885559082031e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',119,0);
INSERT INTO "metrics" VALUES('loss',0.714445948600769,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',128,0);
INSERT INTO "metrics" VALUES('loss',7.07204705476760842053e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',138,0);
INSERT INTO "metrics" VALUES('validation_loss',6.25927507877349853515e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',138,0);
INSERT INTO "metrics" VALUES('loss',0.67255699634552,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',148,0);
INSERT INTO "metrics" VALUES('loss',0.665548837184906,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',158,0);
INSERT INTO "metrics" VALUES('validation_loss',6.03190243244171142578e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',158,0);
INSERT INTO "metrics" VALUES('loss',6.55280148983001686779e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',168,0);
INSERT INTO "metrics" VALUES('loss',6.57483202219009355005e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',178,0);
INSERT INTO "metrics" VALUES('validation_loss',5.93881726264953613281e-01,1798054764142,'046dee9e6c244ca3857eac408b76e4c0',178,0);
INSERT INTO "metrics" VALUES('loss',5.7456302642822265625e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',8,0);
INSERT INTO "metrics" VALUES('validation_loss',5.24549782276153564453e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',8,0);
INSERT INTO "metrics" VALUES('loss',4.51936215162277221679e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',12,0);
INSERT INTO "metrics" VALUES('loss',4.06924113631248474121e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',16,0);
INSERT INTO "metrics" VALUES('validation_loss',3.9429193735122680664e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',16,0);
INSERT INTO "metrics" VALUES('loss',3.73628370463848114013e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',20,0);
INSERT INTO "metrics" VALUES('loss',3.61627019941806793212e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',24,0);
INSERT INTO "metrics" VALUES('validation_loss',3.35860192775726318359e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',24,0);
INSERT INTO "metrics" VALUES('loss',3.20392988622188568115e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',28,0);
INSERT INTO "metrics" VALUES('loss',3.02624784409999847412e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',32,0);
INSERT INTO "metrics" VALUES('validation_loss',3.08556288480758666992e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',32,0);
INSERT INTO "metrics" VALUES('loss',2.91938133537769317626e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',36,0);
INSERT INTO "metrics" VALUES('loss',2.70814456045627593994e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',40,0);
INSERT INTO "metrics" VALUES('validation_loss',2.73466646671295166015e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',40,0);
INSERT INTO "metrics" VALUES('loss',2.56765119731426239013e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',44,0);
INSERT INTO "metrics" VALUES('loss',2.30569224804639816284e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',48,0);
INSERT INTO "metrics" VALUES('validation_loss',2.49409690499305725097e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',48,0);
INSERT INTO "metrics" VALUES('loss',2.72452976554632186889e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',52,0);
INSERT INTO "metrics" VALUES('loss',2.29467771947383880615e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',56,0);
INSERT INTO "metrics" VALUES('validation_loss',2.27270722389221191406e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',56,0);
INSERT INTO "metrics" VALUES('loss',2.26084023714065551757e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',60,0);
INSERT INTO "metrics" VALUES('loss',2.34480164945125579833e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',64,0);
INSERT INTO "metrics" VALUES('validation_loss',2.14173197746276855468e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',64,0);
INSERT INTO "metrics" VALUES('loss',2.31181234121322631835e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',68,0);
INSERT INTO "metrics" VALUES('loss',2.0988616347312927246e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',72,0);
INSERT INTO "metrics" VALUES('validation_loss',0.206863671541214,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',72,0);
INSERT INTO "metrics" VALUES('loss',1.89928103238344192504e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',76,0);
INSERT INTO "metrics" VALUES('loss',2.07232452929019927978e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',80,0);
INSERT INTO "metrics" VALUES('validation_loss',2.03364104032516479492e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',80,0);
INSERT INTO "metrics" VALUES('loss',2.2450203821063041687e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',84,0);
INSERT INTO "metrics" VALUES('loss',1.9737917184829711914e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',88,0);
INSERT INTO "metrics" VALUES('validation_loss',1.99607521295547485351e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',88,0);
INSERT INTO "metrics" VALUES('loss',0.186256792396307,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',92,0);
INSERT INTO "metrics" VALUES('loss',2.0000160112977027893e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',96,0);
INSERT INTO "metrics" VALUES('validation_loss',1.94582819938659667968e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',96,0);
INSERT INTO "metrics" VALUES('loss',2.1316397935152053833e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',100,0);
INSERT INTO "metrics" VALUES('loss',2.0290799066424369812e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',104,0);
INSERT INTO "metrics" VALUES('validation_loss',1.92693114280700683593e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',104,0);
INSERT INTO "metrics" VALUES('loss',1.92299075424671173095e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',108,0);
INSERT INTO "metrics" VALUES('loss',0.187662485986948,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',112,0);
INSERT INTO "metrics" VALUES('validation_loss',1.9102884829044342041e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',112,0);
INSERT INTO "metrics" VALUES('loss',0.185071662068367,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',117,0);
INSERT INTO "metrics" VALUES('loss',1.89170201619466155085e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',120,0);
INSERT INTO "metrics" VALUES('validation_loss',1.87753200531005859375e-01,1798054765769,'4748821a779b4af0bea8e76c2ddf4168',120,0);
INSERT INTO "metrics" VALUES('loss',6.35950022273593429389e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',187,0);
INSERT INTO "metrics" VALUES('loss',6.50105309486389115747e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',197,0);
INSERT INTO "metrics" VALUES('validation_loss',5.84886312484741210937e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',197,0);
INSERT INTO "metrics" VALUES('loss',6.28220015764236472399e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',207,0);
INSERT INTO "metrics" VALUES('loss',6.18356966972351096423e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',217,0);
INSERT INTO "metrics" VALUES('validation_loss',5.7963186502456665039e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',217,0);
INSERT INTO "metrics" VALUES('loss',6.26924240589141867907e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',227,0);
INSERT INTO "metrics" VALUES('loss',6.13453894853591918945e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',237,0);
INSERT INTO "metrics" VALUES('validation_loss',5.7388311624526977539e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',237,0);
INSERT INTO "metrics" VALUES('loss',6.17349637879265666917e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',246,0);
INSERT INTO "metrics" VALUES('loss',6.23963457345962480005e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',256,0);
INSERT INTO "metrics" VALUES('validation_loss',5.67428112030029296875e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',256,0);
INSERT INTO "metrics" VALUES('loss',6.10069179534912131579e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',266,0);
INSERT INTO "metrics" VALUES('loss',6.05803531408309892114e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',276,0);
INSERT INTO "metrics" VALUES('validation_loss',5.6099224090576171875e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',276,0);
INSERT INTO "metrics" VALUES('loss',6.10761356353759721216e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',286,0);
INSERT INTO "metrics" VALUES('loss',6.03211665153503440173e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',296,0);
INSERT INTO "metrics" VALUES('validation_loss',5.55321514606475830078e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',296,0);
INSERT INTO "metrics" VALUES('loss',0.608807361125946,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',306,0);
INSERT INTO "metrics" VALUES('loss',6.02172242270575641676e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',315,0);
INSERT INTO "metrics" VALUES('validation_loss',5.51922440528869628906e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',315,0);
INSERT INTO "metrics" VALUES('loss',6.00461602210998535156e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',325,0);
INSERT INTO "metrics" VALUES('loss',0.591245698928833,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',335,0);
INSERT INTO "metrics" VALUES('validation_loss',5.4812532663345336914e-01,1798054769457,'046dee9e6c244ca3857eac408b76e4c0',335,0);
INSERT INTO "metrics" VALUES('loss',1.91868737339973449707e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',124,0);
INSERT INTO "metrics" VALUES('loss',1.89738415181636810302e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',128,0);
INSERT INTO "metrics" VALUES('validation_loss',1.86322122812271118164e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',128,0);
INSERT INTO "metrics" VALUES('loss',1.87929306179285049438e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',132,0);
INSERT INTO "metrics" VALUES('loss',1.90640557557344436645e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',136,0);
INSERT INTO "metrics" VALUES('validation_loss',1.82274520397186279296e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',136,0);
INSERT INTO "metrics" VALUES('loss',1.80935263633728027343e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',140,0);
INSERT INTO "metrics" VALUES('loss',1.86589956283569335937e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',144,0);
INSERT INTO "metrics" VALUES('validation_loss',1.80307433009147644042e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',144,0);
INSERT INTO "metrics" VALUES('loss',1.64978519082069396972e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',148,0);
INSERT INTO "metrics" VALUES('loss',1.89229976385831832885e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',152,0);
INSERT INTO "metrics" VALUES('validation_loss',1.76297217607498168945e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',152,0);
INSERT INTO "metrics" VALUES('loss',1.59142240881919860839e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',156,0);
INSERT INTO "metrics" VALUES('loss',1.81707691401243209838e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',160,0);
INSERT INTO "metrics" VALUES('validation_loss',1.72795563936233520507e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',160,0);
INSERT INTO "metrics" VALUES('loss',1.66380573064088821411e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',164,0);
INSERT INTO "metrics" VALUES('loss',1.68088208884000778198e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',168,0);
INSERT INTO "metrics" VALUES('validation_loss',1.70485436916351318359e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',168,0);
INSERT INTO "metrics" VALUES('loss',1.63641802966594696044e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',172,0);
INSERT INTO "metrics" VALUES('loss',1.90004061907529830932e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',176,0);
INSERT INTO "metrics" VALUES('validation_loss',1.66437447071075439453e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',176,0);
INSERT INTO "metrics" VALUES('loss',1.68876342475414276123e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',180,0);
INSERT INTO "metrics" VALUES('loss',1.65358845144510269165e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',184,0);
INSERT INTO "metrics" VALUES('validation_loss',1.64850696921348571777e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',184,0);
INSERT INTO "metrics" VALUES('loss',1.62282649427652359008e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',188,0);
INSERT INTO "metrics" VALUES('loss',1.78697090595960617065e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',192,0);
INSERT INTO "metrics" VALUES('validation_loss',1.63973942399024963378e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',192,0);
INSERT INTO "metrics" VALUES('loss',1.85789354145526885986e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',196,0);
INSERT INTO "metrics" VALUES('loss',1.73866517841815948486e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('validation_loss',1.62398666143417358398e-01,1798054769953,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('final/validation_loss',1.62398666143417358398e-01,1798054770003,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('final/iterations',200.0,1798054770003,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('final/seconds',7.9047387600001,1798054770003,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('final/parameters',4678.0,1798054770003,'4748821a779b4af0bea8e76c2ddf4168',200,0);
INSERT INTO "metrics" VALUES('loss',5.9759390950202939674e-01,1798054774948,'046dee9e6c244ca3857eac408b76e4c0',345,0);
INSERT INTO "metrics" VALUES('loss',0.591435182094574,1798054774948,'046dee9e6c244ca3857eac408b76e4c0',355,0);
INSERT INTO "metrics" VALUES('validation_loss',5.4420185089111328125e-01,1798054774948,'046dee9e6c244ca3857eac408b76e4c0',355,0);
INSERT INTO "metrics" VALUES('loss',0.588395607471466,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',365,0);
INSERT INTO "metrics" VALUES('loss',5.76605723963843463941e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',374,0);
INSERT INTO "metrics" VALUES('validation_loss',5.40568709373474121093e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',374,0);
INSERT INTO "metrics" VALUES('loss',5.86118203401565507348e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',384,0);
INSERT INTO "metrics" VALUES('loss',0.590130752325058,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',394,0);
INSERT INTO "metrics" VALUES('validation_loss',5.39536952972412109375e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',394,0);
INSERT INTO "metrics" VALUES('loss',5.72231328487396218029e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',404,0);
INSERT INTO "metrics" VALUES('loss',5.77328443527221679687e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',414,0);
INSERT INTO "metrics" VALUES('validation_loss',5.37277817726135253906e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',414,0);
INSERT INTO "metrics" VALUES('loss',0.575124055147171,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',424,0);
INSERT INTO "metrics" VALUES('loss',5.65920200612809898288e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',433,0);
INSERT INTO "metrics" VALUES('validation_loss',5.35662889480590820312e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',433,0);
INSERT INTO "metrics" VALUES('loss',5.67351049184799172131e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',443,0);
INSERT INTO "metrics" VALUES('loss',0.581015408039093,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',453,0);
INSERT INTO "metrics" VALUES('validation_loss',0.533903956413269,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',453,0);
INSERT INTO "metrics" VALUES('loss',5.62213540077209472656e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',463,0);
INSERT INTO "metrics" VALUES('loss',0.584427684545517,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',473,0);
INSERT INTO "metrics" VALUES('validation_loss',5.32467305660247802734e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',473,0);
INSERT INTO "metrics" VALUES('loss',5.85275644063949607165e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',483,0);
INSERT INTO "metrics" VALUES('loss',0.59391321738561,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',492,0);
INSERT INTO "metrics" VALUES('validation_loss',5.3254604339599609375e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',492,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.49683078130086272272e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',495,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.06742002069950103759e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',497,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.06607299298048019409e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',499,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.02639820426702499389e-01,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',501,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0942004956305027,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',503,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.93136283755302429199e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',505,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.49373833338419642613e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',508,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.57507085800170898437e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',510,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.15657249093055725097e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',512,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0674746185541153,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',514,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.94578029215335845947e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',516,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.41005262732505798339e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',518,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.05517315367857592023e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',521,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.32133521139621734619e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',523,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.86538463830947875976e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',525,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.90497367084026336669e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',527,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.59467989951372146606e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',529,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.59876933693885803222e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',531,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.35292414327462537371e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',534,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.19259124994277954101e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',536,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.35603966563940048217e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',538,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.02939932048320770263e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',540,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.41171841323375701904e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',542,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.17766196280717849731e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',544,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.07719852030277252197e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',546,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.89554877082506792462e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',549,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.91720829159021377563e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',551,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.709664173424243927e-02,1798054780031,'046dee9e6c244ca3857eac408b76e4c0',553,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.67472188174724578857e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',555,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.91984896361827850341e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',557,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.7966998070478439331e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',559,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.45375094811121599591e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',562,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.70913741737604141235e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',564,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.61317021399736404418e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',566,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.28051855415105819702e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',568,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.61273808032274246215e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',570,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0458863265812397,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',572,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.48998610178629534162e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',575,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.73675560206174850463e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',577,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.41255718469619750976e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',579,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.62496150285005569458e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',581,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.4396223500370979309e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',583,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.29302249103784561157e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',585,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0415190781156222,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',588,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.40830923616886138916e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',590,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.29035555571317672729e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',592,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.28416393697261810302e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',594,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.17173802852630615234e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',596,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.07425966113805770874e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',598,0);
INSERT INTO "metrics" VALUES('distilling/loss',4.23829816281795501708e-02,1798054785167,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/validation_loss',5.3254604339599609375e-01,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/solver_auc',0.65692138671875,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/fast_auc',0.68060302734375,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/fast_peak_drift',-3.46585689112544059753e-03,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/fast_tail_drift',7.19552859663963317871e-02,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/iterations',600.0,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/seconds',2.63769631719999324563e+01,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('final/parameters',5848.0,1798054788472,'046dee9e6c244ca3857eac408b76e4c0',600,0);
INSERT INTO "metrics" VALUES('loss',9.0345296859741208717e-01,1798054797484,'a0dfaf8df59b4bdeb72da504050b2ad2',10,0);
INSERT INTO "metrics" VALUES('loss',7.13345408439636230468e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',20,0);
INSERT INTO "metrics" VALUES('validation_loss',6.12826764583587646484e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',20,0);
INSERT INTO "metrics" VALUES('loss',6.50224721431732155529e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',30,0);
INSERT INTO "metrics" VALUES('loss',6.00364792346954390112e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',40,0);
INSERT INTO "metrics" VALUES('validation_loss',5.09203195571899414062e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',40,0);
INSERT INTO "metrics" VALUES('loss',5.74550467729568525854e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',50,0);
INSERT INTO "metrics" VALUES('loss',5.56978023052215553967e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',60,0);
INSERT INTO "metrics" VALUES('validation_loss',4.73369002342224121093e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',60,0);
INSERT INTO "metrics" VALUES('loss',5.41807274023691776143e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',69,0);
INSERT INTO "metrics" VALUES('loss',5.17453429102897599634e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',79,0);
INSERT INTO "metrics" VALUES('validation_loss',0.454222172498703,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',79,0);
INSERT INTO "metrics" VALUES('loss',5.1469016969203951195e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',89,0);
INSERT INTO "metrics" VALUES('loss',5.13277733325958274157e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',99,0);
INSERT INTO "metrics" VALUES('validation_loss',4.3674856424331665039e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',99,0);
INSERT INTO "metrics" VALUES('loss',5.05489060282707236559e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',109,0);
INSERT INTO "metrics" VALUES('loss',4.8417289257049561657e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',119,0);
INSERT INTO "metrics" VALUES('validation_loss',4.2835190892219543457e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',119,0);
INSERT INTO "metrics" VALUES('loss',4.92483019828796386718e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',128,0);
INSERT INTO "metrics" VALUES('loss',4.94388365745544455798e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',138,0);
INSERT INTO "metrics" VALUES('validation_loss',4.16803807020187377929e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',138,0);
INSERT INTO "metrics" VALUES('loss',4.76066610217094399182e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',148,0);
INSERT INTO "metrics" VALUES('loss',4.55858168005943309442e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',158,0);
INSERT INTO "metrics" VALUES('validation_loss',0.404466837644577,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',158,0);
INSERT INTO "metrics" VALUES('loss',4.6507937908172608532e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',168,0);
INSERT INTO "metrics" VALUES('loss',4.57824099063873279913e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',178,0);
INSERT INTO "metrics" VALUES('validation_loss',3.93955856561660766601e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',178,0);
INSERT INTO "metrics" VALUES('loss',4.4391459888882106588e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',187,0);
INSERT INTO "metrics" VALUES('loss',4.46638503670692466052e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',197,0);
INSERT INTO "metrics" VALUES('validation_loss',3.86256575584411621093e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',197,0);
INSERT INTO "metrics" VALUES('loss',4.39625942707061789782e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',207,0);
INSERT INTO "metrics" VALUES('loss',4.23968026041984580309e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',217,0);
INSERT INTO "metrics" VALUES('validation_loss',3.80617439746856689453e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',217,0);
INSERT INTO "metrics" VALUES('loss',4.2923903167247773327e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',227,0);
INSERT INTO "metrics" VALUES('loss',4.1414546966552734375e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',237,0);
INSERT INTO "metrics" VALUES('validation_loss',3.71310532093048095703e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',237,0);
INSERT INTO "metrics" VALUES('loss',4.13234310017691730543e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',246,0);
INSERT INTO "metrics" VALUES('loss',4.18646001815795920641e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',256,0);
INSERT INTO "metrics" VALUES('validation_loss',3.63878160715103149414e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',256,0);
INSERT INTO "metrics" VALUES('loss',4.03863018751144386975e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',266,0);
INSERT INTO "metrics" VALUES('loss',4.10702067613601673468e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',276,0);
INSERT INTO "metrics" VALUES('validation_loss',3.58892798423767089843e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',276,0);
INSERT INTO "metrics" VALUES('loss',4.11764234304428100585e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',286,0);
INSERT INTO "metrics" VALUES('loss',4.00690859556198097912e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',296,0);
INSERT INTO "metrics" VALUES('validation_loss',3.55579048395156860351e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',296,0);
INSERT INTO "metrics" VALUES('loss',3.98774784803390514031e-01,1798054802560,'a0dfaf8df59b4bdeb72da504050b2ad2',306,0);
INSERT INTO "metrics" VALUES('loss',3.97982464896308063551e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',315,0);
INSERT INTO "metrics" VALUES('validation_loss',3.51877450942993164062e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',315,0);
INSERT INTO "metrics" VALUES('loss',3.96285399794578552246e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',325,0);
INSERT INTO "metrics" VALUES('loss',3.96438148617744456903e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',335,0);
INSERT INTO "metrics" VALUES('validation_loss',3.49788069725036621093e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',335,0);
INSERT INTO "metrics" VALUES('loss',3.94239723682403564453e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',345,0);
INSERT INTO "metrics" VALUES('loss',3.92208787798881519659e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',355,0);
INSERT INTO "metrics" VALUES('validation_loss',3.46183568239212036132e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',355,0);
INSERT INTO "metrics" VALUES('loss',3.85403779149055492059e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',365,0);
INSERT INTO "metrics" VALUES('loss',3.86086871226628602915e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',374,0);
INSERT INTO "metrics" VALUES('validation_loss',3.43871027231216430664e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',374,0);
INSERT INTO "metrics" VALUES('loss',0.381787434220314,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',384,0);
INSERT INTO "metrics" VALUES('loss',3.87618303298950195312e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',394,0);
INSERT INTO "metrics" VALUES('validation_loss',3.41936558485031127929e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',394,0);
INSERT INTO "metrics" VALUES('loss',3.77222236990928661004e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',404,0);
INSERT INTO "metrics" VALUES('loss',3.86937749385833751336e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',414,0);
INSERT INTO "metrics" VALUES('validation_loss',3.41448515653610229492e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',414,0);
INSERT INTO "metrics" VALUES('loss',3.82170179486274741442e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',424,0);
INSERT INTO "metrics" VALUES('loss',3.7097377247280544088e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',433,0);
INSERT INTO "metrics" VALUES('validation_loss',3.40868413448333740234e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',433,0);
INSERT INTO "metrics" VALUES('loss',3.82064393162727333752e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',443,0);
INSERT INTO "metrics" VALUES('loss',3.8234069645404816784e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',453,0);
INSERT INTO "metrics" VALUES('validation_loss',3.39757174253463745117e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',453,0);
INSERT INTO "metrics" VALUES('loss',3.70145612955093405993e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',463,0);
INSERT INTO "metrics" VALUES('loss',3.76675695180892944335e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',473,0);
INSERT INTO "metrics" VALUES('validation_loss',3.38803410530090332031e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',473,0);
INSERT INTO "metrics" VALUES('loss',3.83069524168968222888e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',483,0);
INSERT INTO "metrics" VALUES('loss',3.86057631836997150465e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',492,0);
INSERT INTO "metrics" VALUES('validation_loss',3.38141113519668579101e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',492,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.43525426586469023737e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',495,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.17701426148414611816e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',497,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.10128577798604965209e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',499,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.08453482389450073242e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',501,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.07058536261320114135e-01,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',503,0);
INSERT INTO "metrics" VALUES('distilling/loss',9.66792292892932891845e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',505,0);
INSERT INTO "metrics" VALUES('distilling/loss',9.22498976190884861781e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',508,0);
INSERT INTO "metrics" VALUES('distilling/loss',8.60898122191429138183e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',510,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0837518535554409,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',512,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.99248814582824707031e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',514,0);
INSERT INTO "metrics" VALUES('distilling/loss',8.06484334170818328857e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',516,0);
INSERT INTO "metrics" VALUES('distilling/loss',8.02811346948146820068e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',518,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.54596789677937779261e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',521,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.54931531846523284912e-02,1798054807633,'a0dfaf8df59b4bdeb72da504050b2ad2',523,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.077787384390831,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',525,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.07500055432319641113e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',527,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.1608107537031173706e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',529,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.43655487895011901855e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',531,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.90142462650934901402e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',534,0);
INSERT INTO "metrics" VALUES('distilling/loss',7.13995844125747680664e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',536,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.97019323706626892089e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',538,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.80579543113708496093e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',540,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.82200640439987182617e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',542,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0684300847351551,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',544,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.90870136022567749023e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',546,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.78362299998601231409e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',549,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.77997916936874389648e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',551,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.50822743773460388183e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',553,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.70701637864112854003e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',555,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.57711662352085113525e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',557,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.42432197928428649902e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',559,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.27384322384993281529e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',562,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.15003332495689392089e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',564,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.37700892984867095947e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',566,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.28582444041967391967e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',568,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.22983351349830627441e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',570,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.55872970819473266601e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',572,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.30517589549223628209e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',575,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.19902834296226501464e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',577,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.32955506443977355957e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',579,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.50463365018367767333e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',581,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.06175158172845840454e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',583,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.98837602883577346801e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',585,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.93748080233732836163e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',588,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.07894621789455413818e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',590,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.8648755773901939392e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',592,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.89954555034637451171e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',594,0);
INSERT INTO "metrics" VALUES('distilling/loss',6.00344128906726837158e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',596,0);
INSERT INTO "metrics" VALUES('distilling/loss',0.0609777495265007,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',598,0);
INSERT INTO "metrics" VALUES('distilling/loss',5.84872774779796600341e-02,1798054813963,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/validation_loss',3.38141113519668579101e-01,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/solver_auc',0.996337890625,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/fast_auc',9.951324462890625e-01,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/fast_peak_drift',2.30135340243577957153e-02,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/fast_tail_drift',3.66968698799610137939e-02,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/iterations',600.0,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/seconds',1.41708281199998964439e+01,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('final/parameters',6752.0,1798054813977,'a0dfaf8df59b4bdeb72da504050b2ad2',600,0);
INSERT INTO "metrics" VALUES('test/auc',6.53047091412742419791e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/mmd',-3.11408754223696515595e-04,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/gfd',7.46643809556330695365e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/kl',1.31425606621842827603e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/wd',2.8855145877887795891e-02,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/ks',8.50877192982456287406e-02,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/daily_peak',9.57946152812929274666e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/rare_peak',1.0440525654395580446e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/daily_energy',1.01598177244642529082e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/energy_spread',9.73288238972663921622e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/ramp',9.10048585765775075451e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/autocorrelation',1.10078625219247161481e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/auc',4.54293628808864258239e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/mmd',-7.34270250225771414775e-03,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/gfd',6.82630129622521120147e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/kl',1.3818006559937709432e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/wd',2.49440914657044036928e-02,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/ks',7.8947368421052654952e-02,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_peak',0.960854327476624,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/rare_peak',1.18535339012243978729e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_energy',1.01731229220191554674e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/energy_spread',9.65361104467827413344e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/ramp',8.88836849570037279555e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/measured/autocorrelation',1.13777079451176277302e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/auc',6.92867036011080350554e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/mmd',3.98271529413075659614e-03,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/gfd',6.32773778426663713325e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/kl',1.38912940314105864958e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/wd',0.0298733456999224,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ks',0.0861842105263158,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_peak',8.48419469788529889697e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/rare_peak',9.8155536917066943392e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_energy',9.96290025013873647985e-01,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/energy_spread',0.907812211301915,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ramp',0.812698907296855,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/autocorrelation',1.1710541800905029941e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/novelty',1.09975044563279866771e+00,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/near_copies',0.0,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/leaks',0.0,1798054835991,'046dee9e6c244ca3857eac408b76e4c0',0,0);
INSERT INTO "metrics" VALUES('test/auc',8.95429362880886370312e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/mmd',7.39117938955402543031e-04,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/gfd',1.1619021797626414294e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/kl',1.20814721523762533261e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/wd',0.0307391896684432,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/ks',4.04605263157894884384e-02,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/daily_peak_import',9.45248762278638632317e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/rare_peak_import',1.05705177995399135504e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/daily_energy_import',1.01555326089874475847e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/energy_spread_import',9.9092743126597682135e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/ramp_import',8.9417358802050073141e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/autocorrelation_import',1.13215387138913126108e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/daily_peak_pv',1.08401712620634405048e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/rare_peak_pv',1.02489189615246800713e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/daily_energy_pv',1.06142180432928090461e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/energy_spread_pv',9.81173134640547672802e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/ramp_pv',1.10497582976257735509e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/autocorrelation_pv',9.80061628025912456863e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/auc',4.03739612188365626366e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/mmd',2.81173350408177053633e-03,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/gfd',1.06258390430417781757e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/kl',1.1782654227793556978e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/wd',3.34597306457500506815e-02,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/ks',4.76973684210526410742e-02,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_peak_import',0.960854327476624,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/rare_peak_import',1.18535339012243978729e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_energy_import',1.01731229220191554674e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/energy_spread_import',9.65361104467827413344e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/ramp_import',8.88836849570037279555e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/autocorrelation_import',1.13777079451176277302e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_peak_pv',1.06699788850787680161e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/rare_peak_pv',1.02036943693015769163e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_energy_pv',1.0673356988395068523e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/energy_spread_pv',1.03375923768573740879e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/ramp_pv',1.06699788850787680161e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/measured/autocorrelation_pv',9.99999352276174868769e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/auc',8.88504155124653749453e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/mmd',1.94751526295157124761e-03,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/gfd',1.11637598384840042164e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/kl',1.23658957691706580805e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/wd',3.04898312573532795366e-02,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ks',3.82675438596491446219e-02,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_peak_import',8.38936782960359561656e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/rare_peak_import',9.92090179320282539165e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_energy_import',9.88120468983069377699e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/energy_spread_import',8.91474393093545147692e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ramp_import',7.91710629379444696951e-01,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/autocorrelation_import',1.17939542715824541296e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_peak_pv',1.07598848399478197457e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/rare_peak_pv',1.2348831501077932593e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_energy_pv',1.04232092260684083839e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/energy_spread_pv',0.970370307676047,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ramp_pv',1.10236123832700583236e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/autocorrelation_pv',0.980652973547384,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/novelty',1.30200508330979936033e+00,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/near_copies',0.0,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/leaks',0.0,1798054843319,'a0dfaf8df59b4bdeb72da504050b2ad2',0,0);
INSERT INTO "metrics" VALUES('test/auc',6.23961218836565079115e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/mmd',2.44155138465095272043e-03,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/gfd',2.74447053069620305887e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/kl',2.36627553583038441331e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/wd',4.2414272115831944121e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/ks',9.95614035087719340122e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/daily_peak',0.972662570515085,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/rare_peak',9.67829540125613396739e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/daily_energy',1.00993389356841078985e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/energy_spread',9.14005623557254676114e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/ramp',9.87584528343431244934e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/autocorrelation',1.02729042064693465441e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/auc',4.03739612188365626366e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/mmd',-1.40193397605712141013e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/gfd',2.3162694148749993217e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/kl',2.29720128104270365776e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/wd',3.38484489389653392388e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/ks',8.90350877192982448349e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_peak',9.85466617149042156675e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/rare_peak',1.02088506463544970159e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/daily_energy',1.01731229280759394306e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/energy_spread',9.65361096606419777366e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/ramp',9.42253030879540376396e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/measured/autocorrelation',1.10476022967305964606e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/auc',8.08864265927977887926e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/mmd',5.98825416509215537053e-03,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/gfd',3.39992186640012294951e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/kl',3.20740460331900678614e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/wd',5.87830043907968530225e-02,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ks',1.40789473684210519888e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_peak',9.24337613906422772558e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/rare_peak',8.68758690116698151229e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/daily_energy',1.01712393819652890947e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/energy_spread',1.1499414663271654291e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/ramp',1.04124110262710178886e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/uncalibrated/autocorrelation',9.29298225044585479714e-01,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/novelty',1.29298737727910229011e+00,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/near_copies',0.0,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('test/leaks',0.0,1798054848087,'4748821a779b4af0bea8e76c2ddf4168',0,0);
INSERT INTO "metrics" VALUES('loss',5.57589709758758544921e-01,1798054886688,'b9384462211641ed84df66bc4d6936be',1,0);
INSERT INTO "metrics" VALUES('validation_loss',5.32264173030853271484e-01,1798054886688,'b9384462211641ed84df66bc4d6936be',1,0);
INSERT INTO "metrics" VALUES('loss',5.11512160301208496093e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',2,0);
INSERT INTO "metrics" VALUES('validation_loss',0.535032331943512,1798054889380,'b9384462211641ed84df66bc4d6936be',2,0);
INSERT INTO "metrics" VALUES('loss',5.96138894557952880859e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',3,0);
INSERT INTO "metrics" VALUES('validation_loss',5.36937057971954345703e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',3,0);
INSERT INTO "metrics" VALUES('loss',0.576083779335022,1798054889380,'b9384462211641ed84df66bc4d6936be',4,0);
INSERT INTO "metrics" VALUES('validation_loss',5.377330780029296875e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',4,0);
INSERT INTO "metrics" VALUES('loss',5.95576584339141845703e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',5,0);
INSERT INTO "metrics" VALUES('validation_loss',5.37992656230926513671e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',5,0);
INSERT INTO "metrics" VALUES('distilling/loss',1.64732262492179870605e-01,1798054889380,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/validation_loss',5.37992656230926513671e-01,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/solver_auc',0.683837890625,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/fast_auc',0.754150390625,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/fast_peak_drift',1.47107187658548355102e-02,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/fast_tail_drift',1.32606392726302146911e-02,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/iterations',6.0,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/seconds',6.27323415000091699766e-01,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('final/parameters',5848.0,1798054889394,'b9384462211641ed84df66bc4d6936be',6,0);
INSERT INTO "metrics" VALUES('loss',9.91702040036519405497e-01,1798054977458,'33ee6cd7637949469b8ec088f2b4aa9c',6,0);
CREATE TABLE "model_definitions" (
	model_definition_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	secret_id VARCHAR(36), 
	provider VARCHAR(64) NOT NULL, 
	model_name VARCHAR(256) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_definitions_pk PRIMARY KEY (model_definition_id), 
	CONSTRAINT fk_model_definitions_secret_id FOREIGN KEY(secret_id) REFERENCES secrets (secret_id) ON DELETE SET NULL, 
	CONSTRAINT uq_model_definitions_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE "model_version_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_tag_pk PRIMARY KEY (workspace, "key", name, version), 
	CONSTRAINT fk_model_version_tags_model_versions FOREIGN KEY(workspace, name, version) REFERENCES model_versions (workspace, name, version) ON UPDATE CASCADE
);
INSERT INTO "model_version_tags" VALUES('fingerprint','edeff97a801554b9','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('key','63bfdb70ba5fb121','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('resolution_minutes','120','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('channels','import','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('days','400','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('fingerprint','e618a8aa97e87ba4','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('key','cf445b0d3ae9b2b8','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('resolution_minutes','60','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('channels','import','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('days','400','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('fingerprint','910c7a814fe3dbc7','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('key','fc272a574674557e','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('resolution_minutes','60','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('channels','import, pv','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('days','400','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('auc','0.653','quick',1,'default');
INSERT INTO "model_version_tags" VALUES('auc','0.895','standard',1,'default');
INSERT INTO "model_version_tags" VALUES('auc','0.624','paper',1,'default');
INSERT INTO "model_version_tags" VALUES('fingerprint','e618a8aa97e87ba4','quick',2,'default');
INSERT INTO "model_version_tags" VALUES('key','ddf461266600bb35','quick',2,'default');
INSERT INTO "model_version_tags" VALUES('resolution_minutes','60','quick',2,'default');
INSERT INTO "model_version_tags" VALUES('channels','import','quick',2,'default');
INSERT INTO "model_version_tags" VALUES('days','400','quick',2,'default');
INSERT INTO "model_version_tags" VALUES('replaced','1','quick',2,'default');
CREATE TABLE "model_versions" (
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	user_id VARCHAR(256), 
	current_stage VARCHAR(20), 
	source VARCHAR(500), 
	run_id VARCHAR(32), 
	status VARCHAR(20), 
	status_message VARCHAR(500), 
	run_link VARCHAR(500), 
	storage_location VARCHAR(500), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT fk_model_versions_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
INSERT INTO "model_versions" VALUES('paper',1,1798054774560,1798054774560,NULL,NULL,'None','file://${FLEETDIFF_HOME}/artifacts/4748821a779b4af0bea8e76c2ddf4168/artifacts/model','4748821a779b4af0bea8e76c2ddf4168','READY',NULL,NULL,'file://${FLEETDIFF_HOME}/artifacts/4748821a779b4af0bea8e76c2ddf4168/artifacts/model','default');
INSERT INTO "model_versions" VALUES('quick',1,1798054788790,1798054788790,NULL,NULL,'None','file://${FLEETDIFF_HOME}/artifacts/046dee9e6c244ca3857eac408b76e4c0/artifacts/model','046dee9e6c244ca3857eac408b76e4c0','READY',NULL,NULL,'file://${FLEETDIFF_HOME}/artifacts/046dee9e6c244ca3857eac408b76e4c0/artifacts/model','default');
INSERT INTO "model_versions" VALUES('standard',1,1798054814061,1798054814061,NULL,NULL,'None','file://${FLEETDIFF_HOME}/artifacts/a0dfaf8df59b4bdeb72da504050b2ad2/artifacts/model','a0dfaf8df59b4bdeb72da504050b2ad2','READY',NULL,NULL,'file://${FLEETDIFF_HOME}/artifacts/a0dfaf8df59b4bdeb72da504050b2ad2/artifacts/model','default');
INSERT INTO "model_versions" VALUES('quick',2,1798054889521,1798054889521,NULL,NULL,'None','file://${FLEETDIFF_HOME}/artifacts/b9384462211641ed84df66bc4d6936be/artifacts/model','b9384462211641ed84df66bc4d6936be','READY',NULL,NULL,'file://${FLEETDIFF_HOME}/artifacts/b9384462211641ed84df66bc4d6936be/artifacts/model','default');
CREATE TABLE online_scoring_configs (
	online_scoring_config_id VARCHAR(36) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	sample_rate FLOAT NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	filter_string TEXT, 
	CONSTRAINT online_scoring_config_pk PRIMARY KEY (online_scoring_config_id), 
	CONSTRAINT fk_online_scoring_configs_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE, 
	CONSTRAINT fk_online_scoring_configs_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "params" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000) NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT param_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "params" VALUES('data.fingerprint','e618a8aa97e87ba4','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.training_days','400','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.resolution_minutes','60','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.channels','import','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.zone','Europe/London','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.weather','93ef4c35b108c256','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.holidays','GB','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('split.validation','0.08','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('split.test','0.08','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('split.unseen_meters','0.04','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('split.seed','0','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.preset','quick','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.iterations','600','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.folding','2','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.width','16','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.depth','1','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.batch','64','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.rate','0.008','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.tail','fitted','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.distil','True','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('model.seed','1','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('files','readings.parquet','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('data.fingerprint','910c7a814fe3dbc7','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.training_days','400','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.resolution_minutes','60','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.channels','import, pv','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.zone','Europe/London','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.attributes','fabfdf3d69691386','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('split.validation','0.08','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('split.test','0.08','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('split.unseen_meters','0.04','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('split.seed','0','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.preset','standard','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.iterations','600','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.folding','2','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.width','16','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.depth','1','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.batch','64','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.rate','0.006','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.tail','fitted','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.distil','True','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('model.seed','1','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('files','readings.parquet','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('data.fingerprint','edeff97a801554b9','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('data.training_days','400','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('data.resolution_minutes','120','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('data.channels','import','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('data.zone','Europe/London','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('split.validation','0.08','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('split.test','0.08','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('split.unseen_meters','0.04','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('split.seed','0','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.preset','paper','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.iterations','200','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.folding','2','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.width','16','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.depth','1','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.batch','64','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.rate','0.003','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.tail','empirical','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.distil','False','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('model.seed','1','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('files','readings.parquet','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('resources.workers','1','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('resources.cpus','1','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('resources.gpus','0.0','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('resources.models_at_once','2','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "params" VALUES('resources.workers','1','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('resources.cpus','1','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('resources.gpus','0.0','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('resources.models_at_once','2','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "params" VALUES('resources.workers','1','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('resources.cpus','1','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('resources.gpus','0.0','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('resources.models_at_once','2','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "params" VALUES('data.fingerprint','e618a8aa97e87ba4','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.training_days','400','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.resolution_minutes','60','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.channels','import','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.zone','Europe/London','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.weather','93ef4c35b108c256','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('split.validation','0.08','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('split.test','0.08','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('split.unseen_meters','0.04','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('split.seed','0','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.preset','standard','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.iterations','5','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.folding','2','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.width','16','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.depth','1','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.batch','64','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.rate','0.006','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.tail','fitted','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.distil','True','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('model.seed','0','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('from','3939d9a79e71fd0c','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('files','readings.parquet','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('resources.workers','1','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('resources.cpus','2','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('resources.gpus','0.0','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('resources.models_at_once','1','b9384462211641ed84df66bc4d6936be');
INSERT INTO "params" VALUES('data.fingerprint','930d5d78b4639dab','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('data.training_days','400','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('data.resolution_minutes','120','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('data.channels','import, pv','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('data.zone','Europe/London','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('split.validation','0.08','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('split.test','0.08','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('split.unseen_meters','0.04','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('split.seed','0','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.preset','standard','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.iterations','300','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.folding','1','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.width','8','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.depth','1','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.batch','16','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.rate','0.006','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.tail','fitted','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.distil','False','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('model.seed','0','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('files','readings.parquet','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('resources.workers','1','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('resources.cpus','1','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('resources.gpus','0.0','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "params" VALUES('resources.models_at_once','1','33ee6cd7637949469b8ec088f2b4aa9c');
CREATE TABLE "registered_model_aliases" (
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_alias_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT fk_registered_model_aliases_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "registered_model_aliases" VALUES('champion',1,'paper','default');
INSERT INTO "registered_model_aliases" VALUES('champion',2,'quick','default');
INSERT INTO "registered_model_aliases" VALUES('champion',1,'standard','default');
CREATE TABLE "registered_model_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_tag_pk PRIMARY KEY (workspace, "key", name), 
	CONSTRAINT fk_registered_model_tags_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE "registered_models" (
	name VARCHAR(256) NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_pk PRIMARY KEY (workspace, name)
);
INSERT INTO "registered_models" VALUES('paper',1798054774531,1798054774560,NULL,'default');
INSERT INTO "registered_models" VALUES('quick',1798054788767,1798054889521,NULL,'default');
INSERT INTO "registered_models" VALUES('standard',1798054814054,1798054814061,NULL,'default');
CREATE TABLE review_queue_items (
	queue_id VARCHAR(36) NOT NULL, 
	item_type VARCHAR(16) NOT NULL, 
	item_id VARCHAR(50) NOT NULL, 
	status VARCHAR(16) NOT NULL, 
	completed_by VARCHAR(250), 
	completed_time_ms BIGINT, 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	CONSTRAINT review_queue_items_pk PRIMARY KEY (queue_id, item_id), 
	CONSTRAINT fk_review_queue_items_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_label_schemas (
	queue_id VARCHAR(36) NOT NULL, 
	schema_id VARCHAR(36) NOT NULL, 
	CONSTRAINT review_queue_label_schemas_pk PRIMARY KEY (queue_id, schema_id), 
	CONSTRAINT fk_review_queue_label_schemas_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_users (
	queue_id VARCHAR(36) NOT NULL, 
	user_id VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queue_users_pk PRIMARY KEY (queue_id, user_id), 
	CONSTRAINT fk_review_queue_users_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queues (
	queue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	queue_type VARCHAR(16) NOT NULL, 
	created_by VARCHAR(255), 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	name_key VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queues_pk PRIMARY KEY (queue_id), 
	CONSTRAINT fk_review_queues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_review_queues_experiment_name_key UNIQUE (experiment_id, name_key)
);
CREATE TABLE "runs" (
	run_uuid VARCHAR(32) NOT NULL, 
	name VARCHAR(250), 
	source_type VARCHAR(20), 
	source_name VARCHAR(500), 
	entry_point_name VARCHAR(50), 
	user_id VARCHAR(256), 
	status VARCHAR(9), 
	start_time BIGINT, 
	end_time BIGINT, 
	source_version VARCHAR(50), 
	lifecycle_stage VARCHAR(20), 
	artifact_uri VARCHAR(200), 
	experiment_id INTEGER, deleted_time BIGINT, 
	CONSTRAINT run_pk PRIMARY KEY (run_uuid), 
	CONSTRAINT runs_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT source_type CHECK (source_type IN ('NOTEBOOK', 'JOB', 'LOCAL', 'UNKNOWN', 'PROJECT')), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CHECK (status IN ('SCHEDULED', 'FAILED', 'FINISHED', 'RUNNING', 'KILLED'))
);
INSERT INTO "runs" VALUES('252e65977ae54cacab451543de45903a','released','UNKNOWN','','','unknown','FINISHED',1798054700199,1798054849703,'','active','file://${FLEETDIFF_HOME}/artifacts/252e65977ae54cacab451543de45903a/artifacts',1,NULL);
INSERT INTO "runs" VALUES('046dee9e6c244ca3857eac408b76e4c0','quick','UNKNOWN','','','unknown','FINISHED',1798054700470,1798054789024,'','active','file://${FLEETDIFF_HOME}/artifacts/046dee9e6c244ca3857eac408b76e4c0/artifacts',1,NULL);
INSERT INTO "runs" VALUES('a0dfaf8df59b4bdeb72da504050b2ad2','standard','UNKNOWN','','','unknown','FINISHED',1798054700655,1798054814136,'','active','file://${FLEETDIFF_HOME}/artifacts/a0dfaf8df59b4bdeb72da504050b2ad2/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4748821a779b4af0bea8e76c2ddf4168','paper','UNKNOWN','','','unknown','FINISHED',1798054700786,1798054774897,'','active','file://${FLEETDIFF_HOME}/artifacts/4748821a779b4af0bea8e76c2ddf4168/artifacts',1,NULL);
INSERT INTO "runs" VALUES('b041dbdc517e44f1b94c338c2a6d1649','quick','UNKNOWN','','','unknown','FINISHED',1798054849840,1798054891630,'','active','file://${FLEETDIFF_HOME}/artifacts/b041dbdc517e44f1b94c338c2a6d1649/artifacts',1,NULL);
INSERT INTO "runs" VALUES('b9384462211641ed84df66bc4d6936be','quick','UNKNOWN','','','unknown','FINISHED',1798054849918,1798054889577,'','active','file://${FLEETDIFF_HOME}/artifacts/b9384462211641ed84df66bc4d6936be/artifacts',1,NULL);
INSERT INTO "runs" VALUES('a052445101f1433e8e3df55988b4a299','interrupted','UNKNOWN','','','unknown','RUNNING',1798054929542,NULL,'','active','file://${FLEETDIFF_HOME}/artifacts/a052445101f1433e8e3df55988b4a299/artifacts',1,NULL);
INSERT INTO "runs" VALUES('33ee6cd7637949469b8ec088f2b4aa9c','interrupted','UNKNOWN','','','unknown','RUNNING',1798054929723,NULL,'','active','file://${FLEETDIFF_HOME}/artifacts/33ee6cd7637949469b8ec088f2b4aa9c/artifacts',1,NULL);
CREATE TABLE scheduler_leases (
	lease_key VARCHAR(255) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	ttl_seconds INTEGER NOT NULL, 
	CONSTRAINT scheduler_leases_pk PRIMARY KEY (lease_key)
);
CREATE TABLE scorer_versions (
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	serialized_scorer TEXT NOT NULL, 
	creation_time BIGINT, 
	CONSTRAINT scorer_version_pk PRIMARY KEY (scorer_id, scorer_version), 
	CONSTRAINT fk_scorer_versions_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE
);
CREATE TABLE scorers (
	experiment_id INTEGER NOT NULL, 
	scorer_name VARCHAR(256) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	CONSTRAINT scorer_pk PRIMARY KEY (scorer_id), 
	CONSTRAINT fk_scorers_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE "secrets" (
	secret_id VARCHAR(36) NOT NULL, 
	secret_name VARCHAR(255) NOT NULL, 
	encrypted_value BLOB NOT NULL, 
	wrapped_dek BLOB NOT NULL, 
	kek_version INTEGER NOT NULL, 
	masked_value VARCHAR(500) NOT NULL, 
	provider VARCHAR(64), 
	auth_config TEXT, 
	description TEXT, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT secrets_pk PRIMARY KEY (secret_id), 
	CONSTRAINT uq_secrets_workspace_secret_name UNIQUE (workspace, secret_name)
);
CREATE TABLE skill_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT skill_aliases_pk PRIMARY KEY (workspace, organization, name, alias), 
	CONSTRAINT skill_aliases_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_tags_pk PRIMARY KEY (workspace, organization, name, "key"), 
	CONSTRAINT skill_tags_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_version_tags_pk PRIMARY KEY (workspace, organization, name, version, "key"), 
	CONSTRAINT skill_version_tags_version_fkey FOREIGN KEY(workspace, organization, name, version) REFERENCES skill_versions (workspace, organization, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	source_type VARCHAR(20), 
	source VARCHAR(2048), 
	ref VARCHAR(2048), 
	subpath VARCHAR(2048), 
	digest VARCHAR(64), 
	status VARCHAR(20) DEFAULT 'active' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skill_versions_pk PRIMARY KEY (workspace, organization, name, version), 
	CONSTRAINT skill_versions_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skills (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	description TEXT, 
	icons JSON, 
	search_text TEXT, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skills_pk PRIMARY KEY (workspace, organization, name)
);
CREATE TABLE span_metrics (
	trace_id VARCHAR(50) NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT span_metrics_pk PRIMARY KEY (trace_id, span_id, "key"), 
	CONSTRAINT fk_span_metrics_span FOREIGN KEY(trace_id, span_id) REFERENCES spans (trace_id, span_id) ON DELETE CASCADE
);
CREATE TABLE "spans" (
	trace_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	parent_span_id VARCHAR(50), 
	name TEXT, 
	type VARCHAR(500), 
	status VARCHAR(50) NOT NULL, 
	start_time_unix_nano BIGINT NOT NULL, 
	end_time_unix_nano BIGINT, 
	duration_ns BIGINT GENERATED ALWAYS AS (end_time_unix_nano - start_time_unix_nano) STORED, 
	content TEXT NOT NULL, 
	input_cost FLOAT, 
	output_cost FLOAT, 
	total_cost FLOAT, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	CONSTRAINT spans_pk PRIMARY KEY (trace_id, span_id), 
	CONSTRAINT fk_spans_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_spans_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE sql_assessment_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_assessment_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_span_cost_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_span_cost_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_metric_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	trace_status VARCHAR(50), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	p50_value FLOAT, 
	p90_value FLOAT, 
	p99_value FLOAT, 
	CONSTRAINT sql_trace_metric_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_rollup_rebuild_queue (
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	rollup_family VARCHAR(50) NOT NULL, 
	CONSTRAINT sql_trace_rollup_rebuild_queue_pk PRIMARY KEY (experiment_id, rollup_day, rollup_family)
);
CREATE TABLE "tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT tag_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "tags" VALUES('fleetdiff.key','73348047097b66f3','252e65977ae54cacab451543de45903a');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','252e65977ae54cacab451543de45903a');
INSERT INTO "tags" VALUES('mlflow.runName','released','252e65977ae54cacab451543de45903a');
INSERT INTO "tags" VALUES('fleetdiff.key','cf445b0d3ae9b2b8','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('mlflow.parentRunId','252e65977ae54cacab451543de45903a','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('mlflow.runName','quick','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('fleetdiff.key','fc272a574674557e','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('mlflow.parentRunId','252e65977ae54cacab451543de45903a','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('mlflow.runName','standard','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('fleetdiff.key','63bfdb70ba5fb121','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('mlflow.parentRunId','252e65977ae54cacab451543de45903a','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('mlflow.runName','paper','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('fleetdiff.model','paper/1','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('fleetdiff.model','quick/1','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('fleetdiff.model','standard/1','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('fleetdiff.verdict','No fault found, but too few days to judge realism.','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('fleetdiff.evaluated','{"baselines": false, "baseline_minutes": 1.0}','046dee9e6c244ca3857eac408b76e4c0');
INSERT INTO "tags" VALUES('fleetdiff.verdict','Usable, with care over realism.','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('fleetdiff.evaluated','{"baselines": false, "baseline_minutes": 1.0}','a0dfaf8df59b4bdeb72da504050b2ad2');
INSERT INTO "tags" VALUES('fleetdiff.verdict','These days can stand in for real ones.','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('fleetdiff.evaluated','{"baselines": false, "baseline_minutes": 1.0}','4748821a779b4af0bea8e76c2ddf4168');
INSERT INTO "tags" VALUES('fleetdiff.key','train-ddf461266600bb35','b041dbdc517e44f1b94c338c2a6d1649');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','b041dbdc517e44f1b94c338c2a6d1649');
INSERT INTO "tags" VALUES('mlflow.runName','quick','b041dbdc517e44f1b94c338c2a6d1649');
INSERT INTO "tags" VALUES('fleetdiff.key','ddf461266600bb35','b9384462211641ed84df66bc4d6936be');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','b9384462211641ed84df66bc4d6936be');
INSERT INTO "tags" VALUES('mlflow.parentRunId','b041dbdc517e44f1b94c338c2a6d1649','b9384462211641ed84df66bc4d6936be');
INSERT INTO "tags" VALUES('mlflow.runName','quick','b9384462211641ed84df66bc4d6936be');
INSERT INTO "tags" VALUES('fleetdiff.model','quick/2','b9384462211641ed84df66bc4d6936be');
INSERT INTO "tags" VALUES('fleetdiff.key','3a3e7de2ecd505ea','a052445101f1433e8e3df55988b4a299');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','a052445101f1433e8e3df55988b4a299');
INSERT INTO "tags" VALUES('mlflow.runName','interrupted','a052445101f1433e8e3df55988b4a299');
INSERT INTO "tags" VALUES('fleetdiff.key','aa3d5cc28e6d4463','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "tags" VALUES('fleetdiff.version','0.1.0','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "tags" VALUES('mlflow.parentRunId','a052445101f1433e8e3df55988b4a299','33ee6cd7637949469b8ec088f2b4aa9c');
INSERT INTO "tags" VALUES('mlflow.runName','interrupted','33ee6cd7637949469b8ec088f2b4aa9c');
CREATE TABLE "trace_info" (
	request_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	timestamp_ms BIGINT NOT NULL, 
	execution_time_ms BIGINT, 
	status VARCHAR(50) NOT NULL, 
	client_request_id VARCHAR(50), 
	request_preview VARCHAR(1000), 
	response_preview VARCHAR(1000), 
	db_payload_generation INTEGER DEFAULT '0' NOT NULL, trace_name VARCHAR(4096), session_id VARCHAR(250), input_tokens BIGINT, output_tokens BIGINT, total_tokens BIGINT, cache_read_input_tokens BIGINT, cache_creation_input_tokens BIGINT, cache_creation_input_tokens_above_1hr BIGINT, input_cost FLOAT, output_cost FLOAT, total_cost FLOAT, 
	CONSTRAINT trace_info_pk PRIMARY KEY (request_id), 
	CONSTRAINT fk_trace_info_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE trace_metrics (
	request_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT trace_metrics_pk PRIMARY KEY (request_id, "key"), 
	CONSTRAINT fk_trace_metrics_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_request_metadata" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_request_metadata_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_request_metadata_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_tag_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_tags_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE webhook_events (
	webhook_id VARCHAR(256) NOT NULL, 
	entity VARCHAR(50) NOT NULL, 
	action VARCHAR(50) NOT NULL, 
	CONSTRAINT webhook_event_pk PRIMARY KEY (webhook_id, entity, action), 
	FOREIGN KEY(webhook_id) REFERENCES webhooks (webhook_id) ON DELETE cascade
);
CREATE TABLE "webhooks" (
	webhook_id VARCHAR(256) NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	description VARCHAR(1000), 
	url VARCHAR(500) NOT NULL, 
	status VARCHAR(20) DEFAULT 'ACTIVE' NOT NULL, 
	secret VARCHAR(1000), 
	creation_timestamp BIGINT, 
	last_updated_timestamp BIGINT, 
	deleted_timestamp BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT webhook_pk PRIMARY KEY (webhook_id)
);
CREATE TABLE workspaces (
	name VARCHAR(63) NOT NULL, 
	description TEXT, 
	default_artifact_root TEXT, trace_archival_location TEXT, trace_archival_retention VARCHAR(32), 
	CONSTRAINT workspaces_pk PRIMARY KEY (name)
);
INSERT INTO "workspaces" VALUES('default','Default workspace for legacy resources',NULL,NULL,NULL);
CREATE INDEX index_metrics_run_uuid ON metrics (run_uuid);
CREATE INDEX index_latest_metrics_run_uuid ON latest_metrics (run_uuid);
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
CREATE INDEX index_logged_model_metrics_model_id ON logged_model_metrics (model_id);
CREATE INDEX index_entity_associations_association_id ON entity_associations (association_id);
CREATE INDEX index_entity_associations_reverse_lookup ON entity_associations (destination_type, destination_id, source_type, source_id);
CREATE INDEX idx_webhook_events_entity ON webhook_events (entity);
CREATE INDEX idx_webhook_events_action ON webhook_events (action);
CREATE INDEX idx_webhook_events_entity_action ON webhook_events (entity, action);
CREATE UNIQUE INDEX index_scorers_experiment_id_scorer_name ON scorers (experiment_id, scorer_name);
CREATE INDEX index_scorer_versions_scorer_id ON scorer_versions (scorer_id);
CREATE INDEX index_evaluation_dataset_tags_dataset_id ON evaluation_dataset_tags (dataset_id);
CREATE INDEX index_evaluation_dataset_records_dataset_id ON evaluation_dataset_records (dataset_id);
CREATE INDEX index_endpoint_model_mappings_endpoint_id ON endpoint_model_mappings (endpoint_id);
CREATE INDEX index_endpoint_model_mappings_model_definition_id ON endpoint_model_mappings (model_definition_id);
CREATE INDEX index_endpoint_tags_endpoint_id ON endpoint_tags (endpoint_id);
CREATE INDEX index_trace_metrics_request_id ON trace_metrics (request_id);
CREATE UNIQUE INDEX unique_endpoint_model_linkage_mapping ON endpoint_model_mappings (endpoint_id, model_definition_id, linkage_type);
CREATE INDEX index_span_metrics_trace_id_span_id ON span_metrics (trace_id, span_id);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
CREATE INDEX index_jobs_name_status_creation_time ON jobs (job_name, workspace, status, creation_time);
CREATE INDEX idx_experiments_workspace ON experiments (workspace);
CREATE INDEX idx_registered_models_workspace ON registered_models (workspace);
CREATE INDEX idx_experiments_workspace_creation_time ON experiments (workspace, creation_time);
CREATE INDEX idx_evaluation_datasets_workspace ON evaluation_datasets (workspace);
CREATE INDEX idx_webhooks_workspace ON webhooks (workspace);
CREATE INDEX idx_secrets_workspace ON secrets (workspace);
CREATE INDEX idx_endpoints_workspace ON endpoints (workspace);
CREATE INDEX idx_model_definitions_workspace ON model_definitions (workspace);
CREATE INDEX idx_budget_policies_workspace ON budget_policies (workspace);
CREATE INDEX index_issues_experiment_id ON issues (experiment_id);
CREATE INDEX index_issues_source_run_id ON issues (source_run_id);
CREATE INDEX index_issues_status ON issues (status);
CREATE INDEX index_metrics_run_uuid_key_step ON metrics (run_uuid, "key", step);
CREATE INDEX idx_guardrails_workspace ON guardrails (workspace);
CREATE INDEX idx_guardrails_scorer ON guardrails (scorer_id, scorer_version);
CREATE INDEX idx_guardrail_configs_endpoint_id ON guardrail_configs (endpoint_id);
CREATE INDEX idx_guardrail_configs_guardrail_id ON guardrail_configs (guardrail_id);
CREATE INDEX idx_model_version_tags_workspace_name_version ON model_version_tags (workspace, name, version);
CREATE INDEX idx_registered_model_tags_workspace_name ON registered_model_tags (workspace, name);
CREATE INDEX index_label_schemas_experiment_id ON label_schemas (experiment_id);
CREATE INDEX index_review_queues_experiment_id ON review_queues (experiment_id);
CREATE INDEX index_review_queue_users_user_id ON review_queue_users (user_id);
CREATE INDEX index_review_queue_items_queue_id_status ON review_queue_items (queue_id, status);
CREATE INDEX index_review_queue_items_item_id ON review_queue_items (item_id);
CREATE INDEX index_review_queue_label_schemas_schema_id ON review_queue_label_schemas (schema_id);
CREATE INDEX idx_mcp_server_versions_latest ON mcp_server_versions (workspace, name, status, version_major DESC, version_minor DESC, version_patch DESC);
CREATE INDEX ix_mcp_access_endpoints_server_name ON mcp_access_endpoints (workspace, server_name);
CREATE INDEX ix_mcp_access_endpoints_version ON mcp_access_endpoints (workspace, server_name, server_version);
CREATE INDEX ix_mcp_access_endpoints_alias ON mcp_access_endpoints (workspace, server_name, server_alias);
CREATE INDEX idx_budget_policies_target_value ON budget_policies (target_value);
CREATE INDEX index_trace_info_experiment_id_timestamp_ms ON trace_info (experiment_id, timestamp_ms);
CREATE INDEX index_trace_info_timestamp_ms_request_id ON trace_info (timestamp_ms, request_id);
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_run_id_created_timestamp ON assessments (run_id, created_timestamp);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
CREATE INDEX index_spans_experiment_id_status_type ON spans (experiment_id, status, type);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_trace_info_experiment_id_session_id ON trace_info (experiment_id, session_id);
CREATE INDEX idx_trace_rollups_lookup ON sql_trace_metric_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, trace_status);
CREATE INDEX idx_span_cost_rollups_lookup ON sql_span_cost_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, model_name, model_provider);
CREATE INDEX idx_assessment_rollups_lookup ON sql_assessment_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set);
CREATE INDEX idx_spans_cost_trace_time_cover ON spans (trace_id, start_time_unix_nano);
CREATE INDEX idx_spans_cost_exp_time_cover ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX idx_assessments_exp_trace_ts ON assessments (experiment_id, trace_timestamp_ms);
CREATE INDEX idx_assessments_exp_trace_ts_name ON assessments (experiment_id, trace_timestamp_ms, name);
CREATE INDEX idx_assessments_exp_name_valid ON assessments (experiment_id, name, valid);
CREATE INDEX index_job_locks_job_id ON job_locks (job_id);
CREATE INDEX index_jobs_status_lease_expires_at ON jobs (status, lease_expires_at);
CREATE INDEX ix_skill_versions_latest_lookup ON skill_versions (workspace, organization, name, status, version);
CREATE INDEX ix_skill_versions_digest ON skill_versions (workspace, organization, name, digest);
CREATE INDEX index_issues_experiment_last_seen ON issues (experiment_id, last_seen_timestamp);
CREATE INDEX index_issues_experiment_updated ON issues (experiment_id, last_updated_timestamp);
CREATE INDEX index_issue_categories_hash ON issue_categories (category_hash);
COMMIT;
