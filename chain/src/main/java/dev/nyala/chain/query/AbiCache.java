package dev.nyala.chain.query;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Accounts' ABIs, checked once and kept while they stay the same. Thread-safe. */
public final class AbiCache {

  private static final long MAX_BYTES = HeapBudget.ABI_CACHE.bytes();

  private static final int OVERHEAD_BYTES = 256;

  /**
   * It has an ABI or a fault. A faulty ABI is remembered too, or it would be checked for every
   * action.
   *
   * @param tables null if it cannot even be unpacked
   */
  private record Checked(
      Bytes packed,
      @Nullable List<AbiDefinition.TableType> tables,
      @Nullable Abi abi,
      @Nullable ChainException fault) {
    static final Checked ABSENT = new Checked(Bytes.EMPTY, List.of(), null, null);

    @Nullable Abi get() {
      if (fault != null) {
        throw fault;
      }
      return abi;
    }
  }

  private final Duration maxTime;
  private final Cache<Name, Checked> byAccount =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_BYTES)
          .<Name, Checked>weigher((_, checked) -> checked.packed().size() + OVERHEAD_BYTES)
          .build();

  public AbiCache(Duration maxTime) {
    this.maxTime = maxTime;
  }

  /**
   * The ABIs of one state, for one thread and while that state is open. It keeps those that it has
   * found, so once they would fill the cache, further accounts count as having none.
   */
  public AbiSource in(StateReader state) {
    return new AbiSource() {
      private final Map<Name, Checked> found = new HashMap<>();
      private long foundBytes;

      @Override
      public @Nullable Abi abiOf(Name account) {
        return found.computeIfAbsent(account, this::find).get();
      }

      private Checked find(Name account) {
        AccountRow row = foundBytes < MAX_BYTES ? AccountRow.find(state, account) : null;
        Checked checked = row == null ? Checked.ABSENT : checked(account, row.abi());
        foundBytes += checked.packed().size();
        return checked;
      }
    };
  }

  /**
   * Null if these bytes count as no ABI.
   *
   * @throws ChainException if they are a faulty one
   */
  public @Nullable Abi of(Name account, Bytes packed) {
    return checked(account, packed).get();
  }

  /**
   * The tables that an ABI lists, even if its types make no sense.
   *
   * @throws ChainException if the bytes cannot be unpacked
   */
  public List<AbiDefinition.TableType> tablesOf(Name account, Bytes packed) {
    Checked checked = checked(account, packed);
    if (checked.tables() == null) {
      throw requireNonNull(checked.fault());
    }
    return checked.tables();
  }

  private Checked checked(Name account, Bytes packed) {
    if (AbiDefinition.isAbsent(packed)) {
      return Checked.ABSENT;
    }
    Checked checked = byAccount.getIfPresent(account);
    if (checked == null || !checked.packed().equals(packed)) {
      checked = check(account, packed);
      byAccount.put(account, checked);
    }
    return checked;
  }

  private Checked check(Name account, Bytes packed) {
    List<AbiDefinition.TableType> tables = null;
    try {
      AbiDefinition definition = AbiDefinition.read(new ByteReader(packed));
      tables = definition.tables();
      return new Checked(packed, tables, new Abi(definition, maxTime), null);
    } catch (ChainException fault) {
      return new Checked(packed, tables, null, fault.errorCode().because(describe(account, fault)));
    }
  }

  /** Says that an account's stored ABI is at fault, and not the request that needed it. */
  public static String describe(Name account, ChainException fault) {
    return "what %s has stored as its ABI is not a valid one (%s); set it again"
        .formatted(account, fault.detail());
  }
}
