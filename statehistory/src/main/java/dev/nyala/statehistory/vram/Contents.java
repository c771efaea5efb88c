package dev.nyala.statehistory.vram;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;

/** Finds data where it is: in the store or, if pinned or not yet evicted, in its contract's RAM. */
record Contents(VramStore store) {
  Bytes require(ChainTables tables, Name contract, ContentId id) {
    return tables
        .inRam(contract, id)
        .or(() -> store.data(id))
        .orElseThrow(
            () ->
                ErrorCode.CONTRACT_TABLE_QUERY.because(
                    id + " is not stored here; replay the block that committed it"));
  }

  boolean isStored(ContentId id) {
    return store.data(id).isPresent();
  }

  ShardedTable table(ChainTables tables, Name contract, Name table, Layout usual) {
    return new ShardedTable(tables, contract, table, usual, id -> require(tables, contract, id));
  }
}
