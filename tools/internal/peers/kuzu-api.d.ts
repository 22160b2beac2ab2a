// As much of Kuzu's API as kuzu.js uses, so that checking it does not need the database installed.
declare module "kuzu" {
  export class Database {
    constructor(path: string);
  }
  export class Connection {
    constructor(database: Database);
    setQueryTimeout(milliseconds: number): void;
    querySync(statement: string): { getAllSync(): Record<string, unknown>[] };
  }
}
