package dev.nyala.httpapi.operator;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.policy.AccessLists;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.state.RamCorrectionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.QueuedTransaction;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Pausing, runtime options, and the lists that a producer goes by. */
public record ProducerRoutes(Chain chain, Producer producer, TransactionPool pool, Paging paging) {
  static final Route.Family READ = new Route.Family("/v1/producer/", Category.PRODUCER_RO, 201);
  static final Route.Family WRITE = new Route.Family("/v1/producer/", Category.PRODUCER_RW, 201);

  record AtBlock(long blockNum) {}

  record Changes(
      Optional<Integer> maxTransactionTime,
      Optional<Integer> maxIrreversibleBlockAge,
      Optional<Integer> produceBlockOffsetMs,
      Optional<Integer> subjectiveCpuLeewayUs,
      Optional<Long> greylistLimit) {}

  record Accounts(List<Name> accounts) {
    Accounts {
      if (accounts.isEmpty()) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because("name at least one account");
      }
    }
  }

  record Lists(
      Optional<List<Name>> actorWhitelist,
      Optional<List<Name>> actorBlacklist,
      Optional<List<Name>> contractWhitelist,
      Optional<List<Name>> contractBlacklist,
      Optional<List<List<Name>>> actionBlacklist,
      Optional<List<PublicKey>> keyBlacklist) {
    Lists {
      if (Stream.of(
              actorWhitelist,
              actorBlacklist,
              contractWhitelist,
              contractBlacklist,
              actionBlacklist,
              keyBlacklist)
          .allMatch(Optional::isEmpty)) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because(
            "name at least one of the lists that get_whitelist_blacklist shows");
      }
      if (actionBlacklist.orElse(List.of()).stream().anyMatch(pair -> pair.size() != 2)) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because(
            "an action is a pair of its contract and its name");
      }
    }
  }

  record Unapplied(
      String lowerBound, @Default("100") Optional<Long> limit, Optional<Long> timeLimitMs) {}

  record Corrections(
      Optional<Name> lowerBound,
      Optional<Name> upperBound,
      @Default("10") long limit,
      boolean reverse) {}

  public List<Route> routes() {
    return List.of(
        READ.direct(
            "paused",
            "Whether production is paused.",
            Body.NONE,
            (_, out) -> out.bool(producer.isPaused())),
        command("pause", "Pauses production.", Body.NONE, _ -> producer.pause()),
        command(
            "pause_at_block",
            "Neither produces nor applies blocks after this one, until resume.",
            Body.required(AtBlock.class),
            params -> producer.pauseAt(params.blockNum())),
        command("resume", "Ends any pause.", Body.NONE, _ -> producer.resume()),
        READ.direct(
            "get_runtime_options",
            "The options that can change while the node runs.",
            Body.NONE,
            (_, out) -> options(out)),
        command(
            "update_runtime_options",
            "Changes some of them.",
            Body.required(Changes.class),
            changes -> producer.changeOptions(now -> apply(changes, now))),
        READ.direct(
            "get_greylist",
            "The greylisted accounts.",
            Body.NONE,
            (_, out) ->
                names(
                        out.beginObject(),
                        "accounts",
                        producer.options().policy().greylist().accounts())
                    .endObject()),
        command(
            "add_greylist_accounts",
            "Greylists accounts.",
            Body.required(Accounts.class),
            params -> changeGreylist(accounts -> accounts.addAll(params.accounts()))),
        command(
            "remove_greylist_accounts",
            "Takes accounts off the greylist.",
            Body.required(Accounts.class),
            params -> changeGreylist(accounts -> params.accounts().forEach(accounts::remove))),
        READ.direct(
            "get_whitelist_blacklist",
            "The white and black lists.",
            Body.NONE,
            (_, out) -> lists(out)),
        command(
            "set_whitelist_blacklist",
            "Replaces the lists that it names.",
            Body.required(Lists.class),
            lists ->
                producer.changeOptions(
                    now ->
                        now.withPolicy(
                            now.policy().withLists(apply(lists, now.policy().lists()))))),
        new Route.Family("/v1/producer/", Category.PRODUCER_RO, 200)
            .later(
                "get_unapplied_transactions",
                "A page of the transactions that wait.",
                Body.optional(Unapplied.class),
                params ->
                    chain
                        .runtime()
                        .loop()
                        .call(pool::list)
                        .thenApply(all -> out -> unapplied(params, all, out))),
        READ.direct(
            "get_account_ram_corrections",
            "The RAM that replacing deferred transactions leaked.",
            Body.required(Corrections.class),
            this::corrections));
  }

  static <P> Route command(String name, String summary, Body<P> body, Consumer<P> action) {
    return WRITE.direct(
        name,
        summary,
        body,
        (params, out) -> {
          action.accept(params);
          out.beginObject().field("result", "ok").endObject();
        });
  }

  private void options(JsonWriter out) {
    RuntimeOptions now = producer.options();
    out.beginObject()
        .field("max_transaction_time", now.maxTransactionTimeMs())
        .field("max_irreversible_block_age", Math.max(-1, now.maxIrreversibleBlockAgeSeconds()))
        .field("produce_block_offset_ms", now.produceBlockOffsetMs());
    now.subjectiveCpuLeewayMicros()
        .ifPresent(leeway -> out.field("subjective_cpu_leeway_us", leeway));
    out.field("greylist_limit", now.policy().greylist().limit()).endObject();
  }

  private static RuntimeOptions apply(Changes changes, RuntimeOptions now) {
    Greylist greylist = now.policy().greylist();
    return new RuntimeOptions(
        changes.maxTransactionTime().orElse(now.maxTransactionTimeMs()),
        changes.maxIrreversibleBlockAge().orElse(now.maxIrreversibleBlockAgeSeconds()),
        changes.produceBlockOffsetMs().orElse(now.produceBlockOffsetMs()),
        changes
            .subjectiveCpuLeewayUs()
            .map(OptionalInt::of)
            .orElse(now.subjectiveCpuLeewayMicros()),
        now.policy()
            .withGreylist(
                new Greylist(
                    greylist.accounts(), changes.greylistLimit().orElse(greylist.limit()))));
  }

  private void changeGreylist(Consumer<Set<Name>> change) {
    producer.changeOptions(
        now -> {
          var accounts = new HashSet<>(now.policy().greylist().accounts());
          change.accept(accounts);
          return now.withPolicy(
              now.policy().withGreylist(new Greylist(accounts, now.policy().greylist().limit())));
        });
  }

  private static AccessLists apply(Lists given, AccessLists now) {
    return new AccessLists(
        or(given.actorWhitelist(), now.actorWhitelist()),
        or(given.actorBlacklist(), now.actorBlacklist()),
        or(given.contractWhitelist(), now.contractWhitelist()),
        or(given.contractBlacklist(), now.contractBlacklist()),
        or(
            given
                .actionBlacklist()
                .map(
                    pairs ->
                        pairs.stream()
                            .map(pair -> new AccessLists.ActionName(pair.get(0), pair.get(1)))
                            .toList()),
            now.actionBlacklist()),
        or(given.keyBlacklist(), now.keyBlacklist()),
        now.senderBypass());
  }

  private static <T> Set<T> or(Optional<List<T>> given, Set<T> now) {
    return given.map(Set::copyOf).orElse(now);
  }

  private void lists(JsonWriter out) {
    AccessLists lists = producer.options().policy().lists();
    names(out.beginObject(), "actor_whitelist", lists.actorWhitelist());
    names(out, "actor_blacklist", lists.actorBlacklist());
    names(out, "contract_whitelist", lists.contractWhitelist());
    names(out, "contract_blacklist", lists.contractBlacklist());
    out.key("action_blacklist")
        .array(
            lists.actionBlacklist().stream()
                .sorted(
                    Comparator.comparing(AccessLists.ActionName::contract)
                        .thenComparing(AccessLists.ActionName::action))
                .toList(),
            (to, each) -> to.beginArray().text(each.contract()).text(each.action()).endArray());
    names(out, "key_blacklist", lists.keyBlacklist()).endObject();
  }

  @CanIgnoreReturnValue
  private static <T extends Comparable<T>> JsonWriter names(
      JsonWriter out, String field, Set<T> names) {
    return out.key(field).array(new TreeSet<>(names), JsonWriter::text);
  }

  private void unapplied(Unapplied params, List<QueuedTransaction.Listing> all, JsonWriter out) {
    Iterable<QueuedTransaction.Listing> wanted =
        all.stream()
            .dropWhile(
                each ->
                    !params.lowerBound().isEmpty()
                        && !each.packed().id().toString().equalsIgnoreCase(params.lowerBound()))
            .toList();
    Paging.Page<QueuedTransaction.Listing> page =
        paging.take(wanted, params.limit().orElse((long) all.size()), params.timeLimitMs());
    out.beginObject()
        .field("size", all.size())
        .field("incoming_size", all.stream().filter(each -> each.kind().isIncoming()).count());
    out.key("trxs")
        .array(
            page.rows(),
            (to, each) -> {
              Transaction transaction = each.packed().transaction();
              Optional<Action> first = transaction.actions().stream().findFirst();
              to.beginObject()
                  .field("trx_id", each.packed().id())
                  .field("expiration", transaction.expiration())
                  .field("trx_type", each.kind().name().toLowerCase(Locale.ROOT))
                  .field("first_auth", transaction.firstAuthorizer())
                  .field("first_receiver", first.map(Action::account).orElse(Name.EMPTY))
                  .field("first_action", first.map(Action::name).orElse(Name.EMPTY))
                  .field(
                      "total_actions",
                      transaction.actions().size() + transaction.contextFreeActions().size())
                  .field("billed_cpu_time_us", each.billedMicros())
                  .field("size", each.size())
                  .endObject();
            });
    out.field("more", page.next().map(each -> each.packed().id().toString()).orElse(""))
        .endObject();
  }

  private void corrections(Corrections params, JsonWriter out) {
    KeyRange range =
        KeyRange.ALL
            .from(RamCorrectionRow.key(params.lowerBound().orElse(Name.EMPTY)))
            .through(RamCorrectionRow.key(params.upperBound().orElse(new Name(-1))));
    try (ChainReader reader = chain.read()) {
      StateReader state = reader.state();
      Paging.Page<RamCorrectionRow> page =
          paging.take(
              params.reverse()
                  ? state.descending(Tables.RAM_CORRECTIONS, range)
                  : state.ascending(Tables.RAM_CORRECTIONS, range),
              params.limit(),
              Optional.empty());
      out.beginObject()
          .key("rows")
          .array(
              page.rows(),
              (to, row) ->
                  to.beginObject()
                      .field("name", row.name())
                      .field("ram_correction", row.ramCorrection())
                      .endObject());
      out.optionalField("more", page.next().map(RamCorrectionRow::name), JsonWriter::text)
          .endObject();
    }
  }
}
