package dev.nyala.chain.execution.operation;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.protocol.Name;

/** Which thing takes or frees RAM. */
public sealed interface RamSubject {
  /** An account, its code or its ABI. */
  record Account(Name name) implements RamSubject {}

  /** A permission, a link, a deferred transaction or a correction, by the id of its row. */
  record Id(long id) implements RamSubject {}

  record Table(ContractTableRow table) implements RamSubject {}

  record Row(ContractTableRow table, long primaryKey) implements RamSubject {}
}
