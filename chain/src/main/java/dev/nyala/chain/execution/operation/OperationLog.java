package dev.nyala.chain.execution.operation;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects the operations of one transaction, or of one block. Tell it of a change right after the
 * change is made: it reads the details from state, and only while it is on.
 */
public final class OperationLog {
  /** Keeps nothing, and reads nothing. */
  public static final OperationLog OFF = new OperationLog(null);

  private record Open(StateReader state, PayloadStore payloads, List<Operation> operations) {}

  private final @Nullable Open open;

  private OperationLog(@Nullable Open open) {
    this.open = open;
  }

  /** A new log, or {@link #OFF} unless the block's options ask for operations. */
  public static OperationLog of(BlockOptions options, StateReader state, PayloadStore payloads) {
    return options.operations()
        ? new OperationLog(new Open(state, payloads, new ArrayList<>()))
        : OFF;
  }

  /** Ask this first where making the arguments would cost something in every action. */
  public boolean isOn() {
    return open != null;
  }

  /** In the order in which they happened. */
  public List<Operation> operations() {
    return open == null ? List.of() : Collections.unmodifiableList(open.operations());
  }

  public void add(Operation operation) {
    if (open != null) {
      open.operations().add(operation);
    }
  }

  public void addAll(List<Operation> operations) {
    if (open != null) {
      open.operations().addAll(operations);
    }
  }

  public void actionEnded() {
    if (open != null) {
      add(new Operation.ActionEnded());
    }
  }

  public void ramChanged(RamCause cause, RamSubject subject, Name payer, long delta) {
    if (open != null && delta != 0) {
      long usage = ResourceLimits.ramUsage(open.state(), payer);
      add(new Operation.RamChanged(cause, subject, payer, usage, delta));
    }
  }

  public void bandwidthCharged(List<Name> payers) {
    if (open != null) {
      for (Name payer : payers) {
        ResourceUsageRow usage =
            open.state().require(Tables.RESOURCE_USAGE, ResourceUsageRow.key(payer));
        add(new Operation.BandwidthCharged(usage));
      }
    }
  }

  public void limitsSet(Name account) {
    if (open != null) {
      add(new Operation.LimitsSet(ResourceLimits.limitsOf(open.state(), account)));
    }
  }

  /** It copies both values, so it may also come before the change. */
  public void rowChanged(
      ContractTableRow table, @Nullable ContractRow before, @Nullable ContractRow after) {
    if (open != null) {
      add(new Operation.RowChanged(table, kept(before), kept(after)));
    }
  }

  /** The same for a contract's key-value store. */
  public void keyValueChanged(@Nullable KeyValueRow before, @Nullable KeyValueRow after) {
    if (open != null) {
      add(new Operation.KeyValueChanged(kept(before), kept(after)));
    }
  }

  /** {@code before} is null for a new permission. */
  public void permissionChanged(Name owner, Name name, @Nullable PermissionRow before) {
    if (open != null) {
      PermissionRow after = open.state().get(Tables.PERMISSIONS, PermissionRow.key(owner, name));
      long parentId =
          Permissions.parentIdOf(open.state(), requireNonNull(after == null ? before : after));
      add(new Operation.PermissionChanged(parentId, before, after));
    }
  }

  public void deferredChanged(Operation.QueueChange change, GeneratedTransactionRow row) {
    if (open != null) {
      add(new Operation.DeferredChanged(change, row.withPackedTrx(kept(row.packedTrx()))));
    }
  }

  private @Nullable ContractRow kept(@Nullable ContractRow row) {
    return row == null ? null : row.withValue(kept(row.value()));
  }

  private @Nullable KeyValueRow kept(@Nullable KeyValueRow row) {
    return row == null
        ? null
        : new KeyValueRow(row.contract(), row.key(), kept(row.value()), row.payer());
  }

  /** A stored value may lie in the store's map, or in an array that the next write takes over. */
  private Bytes kept(Bytes value) {
    return requireNonNull(open).payloads().hold(Bytes.wrap(value.toArray()));
  }
}
