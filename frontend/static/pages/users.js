// The administrator's page of accounts.

import { attempt, call } from "../api.js";
import { fillChoices, fillTable, find, form, row } from "../dom.js";
import { inEachLanguage, t } from "../texts.js";

const ROLES = ["operator", "observer", "maintainer", "trainer", "tsr", "admin"];

export function startUsers() {
  const entry = form("#user-form", async ({ username, password, access: role }) => {
    const added = call("POST", "/users", { username, password, role }).then(list);
    if (await attempt(added, () => t("users.added", { username }))) entry.reset();
  });

  async function list() {
    /** @type {{users: Me[]}} */
    const { users } = await call("GET", "/users");
    fillTable(
      find("#user-rows"),
      users.map(({ username, role }) => row(username, t(`role.${role}`))),
      "",
    );
  }

  inEachLanguage(() => {
    fillChoices(
      entry.access,
      ROLES.map((role) => [role, t(`role.${role}`)]),
    );
    if (!find("#page-users").hidden) attempt(list());
  });
  return () => attempt(list());
}
