package dev.nyala.statehistory.actions;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.search.Term;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the terms of one block's actions. */
final class ActionTerms {
  private static final int MAX_FIELDS = 64;

  /**
   * An ABI can make megabytes of JSON from a byte of data, and the chain waits for this work. So a
   * contract's fields are left out of the rest of a block once its JSON is this far beyond
   * proportion. So are those of an action that would be that far beyond by itself.
   */
  private static final int MAX_EXCESS_BYTES = 256 << 10;

  /**
   * Contracts are cheap. Once all of them are this far beyond, only what is in proportion counts.
   */
  private static final int MAX_BLOCK_EXCESS_BYTES = 1 << 20;

  private static final int JSON_BYTES_PER_ACTION = 1_024;
  private static final int JSON_BYTES_PER_BYTE = 32;

  private final PastAbis abis;
  private final Map<Name, Long> excessBytes = new HashMap<>();
  private final Map<AbiId, Optional<Abi>> found = new HashMap<>();
  private long blockExcessBytes;

  ActionTerms(PastAbis abis) {
    this.abis = abis;
  }

  /** A term may come twice. */
  void forEach(ActionGroup group, Consumer<Term> terms) {
    Action act = group.first().act();
    terms.accept(Term.ANY);
    terms.accept(Term.contract(act.account()));
    terms.accept(Term.action(act.name()));
    group.receipts().forEach(receipt -> terms.accept(Term.receiver(receipt.receiver())));
    for (PermissionLevel level : act.authorization()) {
      terms.accept(Term.actor(level.actor()));
      terms.accept(Term.permission(level.permission()));
    }
    Json data = decoded(group.first());
    if (data.isObject()) {
      int count = 0;
      for (Map.Entry<String, Json> field : data.fields().entrySet()) {
        if (!field.getValue().isNull() && count++ < MAX_FIELDS) {
          terms.accept(Term.field(field.getKey(), field.getValue().string()));
        }
      }
      ActionData.addedFields(act, data)
          .forEach((name, text) -> terms.accept(Term.field(name, text)));
    }
  }

  private Json decoded(ActionTrace action) {
    Action act = action.act();
    Abi abi = excessBytes.getOrDefault(act.account(), 0L) > MAX_EXCESS_BYTES ? null : abiOf(action);
    String type = abi == null ? null : abi.actionType(act.name());
    if (abi == null || type == null) {
      return Json.NULL;
    }
    long allowed = JSON_BYTES_PER_ACTION + (long) JSON_BYTES_PER_BYTE * act.data().size();
    long spare = Math.clamp(MAX_BLOCK_EXCESS_BYTES - blockExcessBytes, 0, MAX_EXCESS_BYTES);
    JsonWriter out = JsonWriter.limitedTo(allowed + spare);
    try {
      return abi.writeWithTexts(out, type, act.data());
    } catch (ChainException _) {
      return Json.NULL;
    } finally {
      long excess = Math.max(0, out.size() - allowed);
      excessBytes.merge(act.account(), excess, Long::sum);
      blockExcessBytes += excess;
    }
  }

  private @Nullable Abi abiOf(ActionTrace action) {
    return found
        .computeIfAbsent(
            AbiId.of(action),
            id -> {
              try {
                return Optional.ofNullable(abis.of(action).abiOf(id.account())).map(Abi::untimed);
              } catch (ChainException _) {
                return Optional.empty();
              }
            })
        .orElse(null);
  }
}
