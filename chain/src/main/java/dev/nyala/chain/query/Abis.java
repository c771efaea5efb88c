package dev.nyala.chain.query;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Accounts' ABIs, checked once and kept while they stay the same. Thread-safe. */
public final class Abis {
  /** Of packed ABIs; resolved, they take some ten times as much. */
  private static final long MAX_BYTES = 16 << 20;

  private static final int OVERHEAD_BYTES = 256;

  /**
   * One of the two results is set. A faulty ABI is remembered too, or it would be checked for every
   * action.
   */
  private record Checked(Bytes packed, @Nullable Abi abi, @Nullable ChainException fault) {}

  private final Duration maxTime;
  private final Cache<Name, Checked> byAccount =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_BYTES)
          .<Name, Checked>weigher((_, checked) -> checked.packed().size() + OVERHEAD_BYTES)
          .build();

  public Abis(Duration maxTime) {
    this.maxTime = maxTime;
  }

  /** The ABIs of one state, for one thread and while that state is open. */
  public AbiSource in(StateReader state) {
    var found = new HashMap<Name, Optional<Abi>>();
    return account ->
        found
            .computeIfAbsent(
                account,
                _ ->
                    Optional.ofNullable(AccountRow.find(state, account))
                        .map(row -> of(account, row.abi())))
            .orElse(null);
  }

  /**
   * Null if these bytes count as no ABI.
   *
   * @throws ChainException if they are a faulty one
   */
  public @Nullable Abi of(Name account, Bytes packed) {
    if (AbiDefinition.isAbsent(packed)) {
      return null;
    }
    Checked checked = byAccount.getIfPresent(account);
    if (checked == null || !checked.packed().equals(packed)) {
      checked = check(packed);
      byAccount.put(account, checked);
    }
    if (checked.fault() != null) {
      throw checked.fault();
    }
    return checked.abi();
  }

  private Checked check(Bytes packed) {
    try {
      return new Checked(
          packed, new Abi(AbiDefinition.read(new ByteReader(packed)), maxTime), null);
    } catch (ChainException fault) {
      return new Checked(packed, null, fault);
    }
  }
}
