"""Who gets through each route. Written from docs/roles.md, and not from `GRANTS`, which it checks."""

NONE = frozenset()
MANAGER = frozenset({"manager"})
ENGINEER = MANAGER | {"engineer"}
STAFF = ENGINEER | {"technician"}
OWNER = STAFF | {"client"}  # the client whose protocol it is
READERS = OWNER | {"outsider"}  # and the client of another project
USERS = READERS | {"nobody"}  # and an account with no role
ALL = USERS | {"stranger"}

# fmt: off
_ADMIN = {
    # model                    view      add       change    delete
    "samples_client":         (STAFF,    ENGINEER, ENGINEER, MANAGER),
    "samples_project":        (STAFF,    ENGINEER, ENGINEER, MANAGER),
    "samples_geologicalunit": (STAFF,    ENGINEER, ENGINEER, ENGINEER),
    "samples_location":       (STAFF,    STAFF,    STAFF,    ENGINEER),
    "samples_sample":         (STAFF,    STAFF,    STAFF,    MANAGER),
    "equipment_apparatus":    (STAFF,    ENGINEER, ENGINEER, MANAGER),
    "equipment_calibration":  (STAFF,    ENGINEER, ENGINEER, MANAGER),
    "journals_journal":       (STAFF,    NONE,     NONE,     NONE),
    "journals_reading":       (STAFF,    NONE,     NONE,     NONE),
    "journals_result":        (STAFF,    NONE,     NONE,     NONE),
    "reports_report":         (STAFF,    NONE,     NONE,     NONE),
    "exchange_import":        (STAFF,    NONE,     NONE,     NONE),
    "history_change":         (STAFF,    NONE,     NONE,     NONE),
    "delivery_schedule":      (ENGINEER, MANAGER,  MANAGER,  MANAGER),
    "delivery_delivery":      (ENGINEER, NONE,     NONE,     NONE),
    "lab_laboratory":         (ENGINEER, NONE,     MANAGER,  NONE),
    "access_token":           (MANAGER,  MANAGER,  MANAGER,  NONE),
    "auth_user":              (MANAGER,  MANAGER,  MANAGER,  NONE),
    "auth_group":             (NONE,     NONE,     NONE,     NONE),
}

# Each line: routes, who may GET them, and who may POST or PATCH. A method that a route does not have admits NONE.
_LINES = [
    ("login set_language passwords:reset passwords:set", ALL, ALL),
    ("admin/login/ admin:login", STAFF | {"stranger"}, ALL),
    ("health api:root", ALL, ALL),
    ("issued:check api:schema api:docs", ALL, NONE),
    ("logout", NONE, ALL),
    ("password_change office:home", USERS, USERS),

    ("admin:index admin:app_list admin:view_on_site admin:password_change", STAFF, STAFF),
    ("admin:jsi18n admin:password_change_done", STAFF, NONE),
    ("admin:logout", NONE, STAFF),
    ("admin:autocomplete", STAFF, NONE),
    ("admin/(?P<url>.*) admin/registry/methodsetup/add/ api:unknown", NONE, NONE),
    ("admin:equipment_apparatus_paste", ENGINEER, ENGINEER),
    ("admin:auth_user_password_change", MANAGER, MANAGER),
    ("admin:registry_methodsetup_changelist", ENGINEER, ENGINEER),
    ("admin:registry_methodsetup_detail", ENGINEER, MANAGER),

    ("office:queue", STAFF, STAFF),
    ("office:rechecks", ENGINEER, NONE),
    ("office:accept_recheck", NONE, ENGINEER),
    ("journals:detail journals:state journals:earlier tray:index tray:detail tray:state", STAFF, NONE),
    ("bench:board bench:state passport:detail labels:scan labels:sample labels:apparatus", STAFF, NONE),
    ("journals:start journals:preview journals:save tray:preview tray:save", NONE, STAFF),
    ("passport:review passport:approve_project", ENGINEER, ENGINEER),
    ("api:samples-choose", NONE, STAFF),
    ("bench:record bench:hand_over bench:stop passport:choose passport:pdf", NONE, STAFF),
    ("bench:start ground:column ground:section history:record", STAFF, STAFF),
    ("review:journal review:sample", NONE, STAFF),
    ("review:assign", NONE, MANAGER),
    ("reports:request_for_journal reports:request_for_project reports:retry", NONE, STAFF),
    ("reports:status reports:download api:reports-detail api:reports-download", OWNER, NONE),
    ("issued:mine", READERS, NONE),
    ("issued:issue issued:issue_project issued:amend", ENGINEER, ENGINEER),

    ("imports:upload", ENGINEER, ENGINEER),
    ("imports:run studies:overrule api:imports-list", NONE, ENGINEER),
    ("imports:detail imports:original api:imports-detail api:imports-rows", STAFF, NONE),
    ("studies:project workbooks:files workbooks:template workbooks:original", STAFF, NONE),
    ("exports:request studies:document workbooks:upload", NONE, STAFF),

    ("api:clients-list api:clients-detail api:projects-list api:projects-detail", STAFF, ENGINEER),
    ("api:units-list api:units-detail", STAFF, ENGINEER),
    ("api:clients-bulk api:projects-bulk api:units-bulk api:reports-issue api:reports-amend", NONE, ENGINEER),
    ("api:locations-list api:locations-detail api:samples-list api:samples-detail", STAFF, STAFF),
    ("api:journals-list api:journals-detail api:readings-list", STAFF, STAFF),
    ("api:locations-bulk api:samples-bulk api:readings-correct api:readings-strike-out", NONE, STAFF),
    ("api:due-actions-record api:reports-retry", NONE, STAFF),
    ("api:methods-list api:methods-detail api:methods-schema api:due-actions-list", STAFF, NONE),
    ("api:journals-order api:journals-assign", NONE, MANAGER),
    ("api:reports-list", USERS, STAFF),  # each gets only what is theirs, which may be nothing
]

# Record, the state that it is in, action: who can carry it out, on the page and through the API alike.
WORKFLOW = {
    ("journal", "in_progress", "submit"):   STAFF,
    ("journal", "in_progress", "cancel"):   STAFF,
    ("journal", "cancelled",   "restore"):  STAFF,
    ("journal", "submitted",   "withdraw"): STAFF,
    ("journal", "submitted",   "return"):   ENGINEER,
    ("journal", "submitted",   "approve"):  ENGINEER,
    ("journal", "approved",    "retest"):   ENGINEER,
    ("journal", "approved",    "retract"):  ENGINEER,
    ("journal", "retracted",   "reopen"):   STAFF,
    ("sample",  "registered",  "receive"):  STAFF,
    ("sample",  "registered",  "reject"):   ENGINEER,
    ("sample",  "registered",  "dispose"):  MANAGER,
    ("sample",  "rejected",    "restore"):  ENGINEER,
    ("sample",  "disposed",    "restore"):  MANAGER,
}

# `delete_selected` follows the table of models.
_ACTIONS = [
    ("samples_sample", "receive start_journals weigh_on_tray set_date_of_receipt assign_unit print_labels", STAFF),
    ("samples_sample", "reject", ENGINEER),
    ("samples_sample", "order_tests dispose", MANAGER),
    ("samples_location", "draw_section", STAFF),
    ("samples_location", "merge_twins", MANAGER),
    ("samples_client", "merge_twins", MANAGER),
    ("equipment_apparatus", "print_labels", STAFF),
    ("journals_journal", "recalculate", STAFF),
    ("journals_journal", "reassign", MANAGER),
    ("reports_report", "retry", STAFF),
    ("delivery_schedule", "test resume", MANAGER),
    ("delivery_delivery", "retry", MANAGER),
    ("access_token", "revoke", MANAGER),
    ("auth_user", "unlock", MANAGER),
]
# fmt: on

ROUTES = {name: (get, post) for names, get, post in _LINES for name in names.split()}
ACTIONS = {(model, name): who for model, names, who in _ACTIONS for name in names.split()}
VIEWERS = {model: columns[0] for model, columns in _ADMIN.items()}

for model, (view, add, change, delete) in _ADMIN.items():
    ACTIONS[model, "delete_selected"] = delete
    ROUTES |= {
        f"admin:{model}_changelist": (view, view),
        f"admin:{model}_history": (view, view),
        f"admin:{model}_add": (add, add),
        f"admin:{model}_change": (view, change),
        f"admin:{model}_delete": (delete, delete),
        f"admin/{model.replace('_', '/')}/<path:object_id>/": (STAFF, STAFF),  # only redirects to `change`
    }

# These only redirect, to a page that has its own line above.
for name in ("journals_journal_change", "reports_report_change", "history_change_change", "lab_laboratory_changelist"):
    ROUTES[f"admin:{name}"] = (STAFF, STAFF)
ROUTES["admin:exchange_import_change"] = (STAFF, STAFF)
ROUTES["admin:exchange_import_history"] = (NONE, NONE)  # a job is not recorded
ROUTES["admin:history_change_history"] = (NONE, NONE)  # the history has no history
ACTIONS["equipment_apparatus", "delete_selected"] = NONE  # apparatus is deleted one at a time
