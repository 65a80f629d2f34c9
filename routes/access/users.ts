import * as z from "zod";
import { hashPassword } from "../../src/access/password.ts";
import { describeUser, ROLES, type User, type Users } from "../../src/access/users.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { Services } from "../../src/station/services.ts";
import type { App } from "../context.ts";
import { jsonBody } from "../json_body.ts";
import { adminOnly, audit } from "./guard.ts";
import { openSession } from "./session.ts";

const newUser = z.strictObject({
  name: z.string(),
  password: z.string(),
  role: z.enum(ROLES).default("listener"),
});
const userChange = z.strictObject({ password: z.string().optional(), role: z.enum(ROLES).optional() });

/** Only the `user` command may take away the last admin, since only it can make the next. */
function keepAnAdmin(users: Users, { name, role }: User): void {
  if (role !== "admin" || users.countAdmins() > 1) return;
  throw new AircheckError("conflict", `${name} is the only admin: make another one first`);
}

/** Listing, adding, changing and removing users. */
export function addUserRoutes(app: App, services: Services): void {
  const { access: { users }, station } = services;

  app.get(
    "/api/users",
    adminOnly,
    (c) => c.json(users.list().map((user) => describeUser(user, station.calendar.timeZone))),
  );

  app.post("/api/users", async (c) => {
    const { name, password, role } = await jsonBody(c, newUser);
    users.checkNewName(name);
    const user = users.add(name, role, await hashPassword(password), station.clock.nowMs());
    audit(c, services, "user-add", `${user.name} (${role})`);
    return c.json(describeUser(user, station.calendar.timeZone), 201);
  });

  app.patch("/api/users/:name", async (c) => {
    const { password, role } = await jsonBody(c, userChange);
    const passwordHash = password === undefined ? undefined : await hashPassword(password);
    const user = users.named(c.req.param("name"));
    if (role && role !== user.role) {
      keepAnAdmin(users, user);
      users.setRole(user, role);
      audit(c, services, "user-role", `${user.name} (${role})`);
    }
    if (passwordHash) {
      users.setPassword(user, passwordHash);
      if (c.get("visitor").session?.user.id === user.id) openSession(c, services, user);
      audit(c, services, "user-password", user.name);
    }
    return c.json(describeUser(users.named(user.name), station.calendar.timeZone));
  });

  app.delete("/api/users/:name", (c) => {
    const user = users.named(c.req.param("name"));
    keepAnAdmin(users, user);
    users.remove(user);
    audit(c, services, "user-remove", user.name);
    return c.body(null, 204);
  });
}
