package dev.nyala.chain.state;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.Packable;

/** A primary or a secondary row of a contract's table. */
public sealed interface TableEntry extends Packable permits ContractRow, SecondaryRow {
  long tableId();

  long primaryKey();

  Name payer();
}
