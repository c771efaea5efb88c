package dev.nyala.chain.state;

import dev.nyala.chainbase.ConflictRules;
import dev.nyala.chainbase.Table;
import java.util.Arrays;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;

/**
 * What two transactions may both change and still run side by side: the ids of known transactions,
 * accounts' usage and sequence numbers, the row counts of contracts' tables, and the next row ids.
 */
public final class RowConflicts implements ConflictRules {
  public static final RowConflicts RULES = new RowConflicts();

  /** The others with ids are rare: code, links, deferred transactions and RAM corrections. */
  private static final Set<Table<?>> RENUMBERED =
      Set.of(Tables.CONTRACT_TABLES, Tables.ACCOUNTS, Tables.PERMISSIONS, Tables.RESOURCE_LIMITS);

  private static final Set<Table<?>> SECONDARY =
      Arrays.stream(SecondaryKind.values())
          .map(Tables::secondaryRows)
          .collect(Collectors.toUnmodifiableSet());

  private RowConflicts() {}

  @Override
  public boolean isUsedInOrder(Table<?> table) {
    return table.equals(Tables.TRANSACTIONS) || table.equals(Tables.RESOURCE_USAGE);
  }

  @Override
  public boolean hasCounters(Table<?> table) {
    return table.equals(Tables.ACCOUNT_METADATA) || table.equals(Tables.CONTRACT_TABLES);
  }

  @Override
  public boolean agree(Object read, Object current) {
    if (read instanceof AccountMetadataRow was && current instanceof AccountMetadataRow now) {
      return was.withSequences(now.recvSequence(), now.authSequence()).equals(now);
    }
    if (read instanceof ContractTableRow was && current instanceof ContractTableRow now) {
      return was.withCount(now.count()).equals(now);
    }
    return read.equals(current);
  }

  @Override
  public boolean canRenumber(Table<?> table) {
    return RENUMBERED.contains(table);
  }

  @Override
  public Table<?> sourceOfIds(Table<?> table) {
    boolean isContracts = table.equals(Tables.CONTRACT_ROWS) || SECONDARY.contains(table);
    return isContracts ? Tables.CONTRACT_TABLES : table;
  }

  @Override
  @SuppressWarnings("unchecked") // Each case returns the type that it was given.
  public <R> R renumber(R row, LongUnaryOperator finalId) {
    return (R)
        switch (row) {
          case ContractRow(long id, long key, var payer, var value) ->
              new ContractRow(finalId.applyAsLong(id), key, payer, value);
          case SecondaryRow(long id, long key, var payer, var secondary) ->
              new SecondaryRow(finalId.applyAsLong(id), key, payer, secondary);
          case ContractTableRow(long id, var code, var scope, var table, var payer, long count) ->
              new ContractTableRow(finalId.applyAsLong(id), code, scope, table, payer, count);
          case AccountRow(long id, var name, var created, var abi) ->
              new AccountRow(finalId.applyAsLong(id), name, created, abi);
          case PermissionRow(long id, var parent, var owner, var name, var updated, var auth) ->
              new PermissionRow(finalId.applyAsLong(id), parent, owner, name, updated, auth);
          case ResourceLimitsRow(long id, var pending, var owner, long net, long cpu, long ram) ->
              new ResourceLimitsRow(finalId.applyAsLong(id), pending, owner, net, cpu, ram);
          default -> throw new IllegalArgumentException("No id is known in " + row.getClass());
        };
  }
}
