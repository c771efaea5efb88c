package dev.nyala.chain.transactions;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;

/**
 * What accounts owe this node for work that no block pays for, and how often they have failed.
 * Thread-safe.
 */
public final class SubjectiveBilling {
  /**
   * Who is billed.
   *
   * @param failureWindow the blocks after which failures are forgotten
   * @param decay the time in which a debt shrinks to nothing, from the account's last addition to
   *     it
   */
  public record Settings(
      boolean billsApi,
      boolean billsPeers,
      Set<Name> exempt,
      long maxFailures,
      long failureWindow,
      Duration decay) {
    public static final Settings OFF =
        new Settings(false, false, Set.of(), 3, 1, Duration.ofDays(1));
  }

  /** For a transaction that succeeded here: it is waived if a block takes the transaction. */
  private record Provisional(Name account, long micros, TimePointSec expiration) {}

  private record Debt(double micros, Instant since) {}

  /**
   * Anyone can name any account in a transaction that fails. Beyond this, the oldest is forgotten.
   */
  static final int MAX_ACCOUNTS = 100_000;

  /** Beyond this, the oldest provisional bill becomes a debt, as if its transaction had expired. */
  static final int MAX_PROVISIONAL = 250_000;

  private final Settings settings;
  private final SequencedMap<Digest, Provisional> provisional = new LinkedHashMap<>();
  private final Map<Name, Long> provisionalTotals = new HashMap<>();
  private final SequencedMap<Name, Debt> debts = new LinkedHashMap<>();
  private final SequencedMap<Name, Long> failures = new LinkedHashMap<>();

  SubjectiveBilling(Settings settings) {
    this.settings = settings;
  }

  /** In microseconds. */
  public synchronized long owedBy(Name account, Instant now) {
    return provisionalTotals.getOrDefault(account, 0L) + (long) debtOf(account, now);
  }

  public synchronized int accounts() {
    return debts.size();
  }

  boolean applies(Name account, boolean fromApi) {
    return (fromApi ? settings.billsApi() : settings.billsPeers())
        && !settings.exempt().contains(account);
  }

  synchronized void requireBelowFailureLimit(Name account) {
    if (failures.getOrDefault(account, 0L) >= settings.maxFailures()) {
      throw ErrorCode.TX_CPU_USAGE_EXCEEDED.because(
          account
              + " exceeded the failure limit of "
              + settings.maxFailures()
              + " transactions in "
              + settings.failureWindow()
              + " blocks; wait and try again");
    }
  }

  synchronized void billFailure(Name account, long micros, Instant now) {
    keepAsNewest(failures, account, failures.getOrDefault(account, 0L) + 1);
    addDebt(account, micros, now);
  }

  synchronized void billSuccess(
      PackedTransaction transaction, Name account, long micros, Instant now) {
    if (provisional.putIfAbsent(
            transaction.id(), new Provisional(account, micros, transaction.expiration()))
        == null) {
      provisionalTotals.merge(account, micros, Long::sum);
    }
    if (provisional.size() > MAX_PROVISIONAL) {
      makeDebt(provisional.firstEntry().getKey(), now);
    }
  }

  synchronized void onBlock(SignedBlock block) {
    if (block.blockNum() % settings.failureWindow() == 0) {
      failures.clear();
    }
    if (!provisional.isEmpty()) {
      block.transactions().forEach(receipt -> settle(receipt.id()));
    }
  }

  /**
   * Turns the bills of transactions that expired outside any block into debts, and forgets debts
   * that have faded.
   */
  synchronized void sweep(TimePoint headTime, Instant now) {
    List<Digest> expired =
        provisional.entrySet().stream()
            .filter(entry -> entry.getValue().expiration().toTimePoint().isBefore(headTime))
            .map(Map.Entry::getKey)
            .toList();
    expired.forEach(id -> makeDebt(id, now));
    debts.keySet().removeIf(account -> debtOf(account, now) < 1);
  }

  private void makeDebt(Digest id, Instant now) {
    settle(id).ifPresent(bill -> addDebt(bill.account(), bill.micros(), now));
  }

  @CanIgnoreReturnValue
  private Optional<Provisional> settle(Digest id) {
    Provisional bill = provisional.remove(id);
    if (bill != null) {
      provisionalTotals.computeIfPresent(
          bill.account(), (_, total) -> total == bill.micros() ? null : total - bill.micros());
    }
    return Optional.ofNullable(bill);
  }

  private void addDebt(Name account, long micros, Instant now) {
    keepAsNewest(debts, account, new Debt(debtOf(account, now) + micros, now));
  }

  private static <T> void keepAsNewest(SequencedMap<Name, T> accounts, Name account, T value) {
    accounts.putLast(account, value);
    if (accounts.size() > MAX_ACCOUNTS) {
      accounts.pollFirstEntry();
    }
  }

  private double debtOf(Name account, Instant now) {
    Debt debt = debts.get(account);
    if (debt == null) {
      return 0;
    }
    double age = Duration.between(debt.since(), now).toMillis();
    return debt.micros() * Math.clamp(1 - age / settings.decay().toMillis(), 0, 1);
  }
}
