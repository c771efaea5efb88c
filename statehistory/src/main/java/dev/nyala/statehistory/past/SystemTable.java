package dev.nyala.statehistory.past;

import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.format.DeltaFields;
import dev.nyala.statehistory.format.DeltaReader;
import java.util.List;
import java.util.function.Function;

/** One of the chain's own tables, whose rows are stored as deltas give them. */
record SystemTable<R>(String deltaName, Space space, Table<R> table, Function<ByteReader, R> read) {
  static final List<SystemTable<?>> ALL =
      List.of(
          new SystemTable<>(
              DeltaReader.ACCOUNT, Space.ACCOUNTS, Tables.ACCOUNTS, in -> AccountRow.read(0, in)),
          new SystemTable<>(
              DeltaReader.ACCOUNT_METADATA,
              Space.ACCOUNT_METADATA,
              Tables.ACCOUNT_METADATA,
              DeltaFields::accountMetadata),
          new SystemTable<>(
              "global_property",
              Space.GLOBAL_PROPERTIES,
              Tables.GLOBAL_PROPERTIES,
              DeltaFields::globalProperty),
          new SystemTable<>("code", Space.CODE, Tables.CODE, DeltaFields::code),
          new SystemTable<>(
              "protocol_state",
              Space.PROTOCOL_STATE,
              Tables.PROTOCOL_STATE,
              DeltaFields::protocolState),
          new SystemTable<>(
              "permission", Space.PERMISSIONS, Tables.PERMISSIONS, DeltaFields::permission),
          new SystemTable<>(
              "resource_limits",
              Space.RESOURCE_LIMITS,
              Tables.RESOURCE_LIMITS,
              in -> ResourceLimitsRow.read(0, false, in)),
          new SystemTable<>(
              "resource_usage",
              Space.RESOURCE_USAGE,
              Tables.RESOURCE_USAGE,
              DeltaFields::resourceUsage),
          new SystemTable<>(
              "resource_limits_state",
              Space.RESOURCE_STATE,
              Tables.RESOURCE_STATE,
              DeltaFields::resourceState),
          new SystemTable<>(
              "resource_limits_config",
              Space.RESOURCE_CONFIG,
              Tables.RESOURCE_CONFIG,
              DeltaFields::resourceConfig));

  Key keyOf(byte[] fields) {
    return space.keyWords == 0 ? Key.EMPTY : table.keyOf(read.apply(new ByteReader(fields)));
  }
}
