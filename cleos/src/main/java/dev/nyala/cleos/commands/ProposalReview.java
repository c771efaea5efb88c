package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Session;
import dev.nyala.client.ApiException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Transaction;
import java.util.Collection;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** {@code multisig review}. */
record ProposalReview(Session session, Name proposer, Name proposal) {
  static void print(Session session) {
    var review =
        new ProposalReview(
            session,
            session.arguments().name("proposer"),
            session.arguments().name("proposal_name"));
    review
        .row("proposal")
        .flatMap(review::describe)
        .ifPresentOrElse(
            session.terminal()::print, () -> session.terminal().remark("Proposal not found"));
  }

  private Optional<JsonObject> describe(Json row) {
    Transaction transaction = Transaction.read(new ByteReader(row.get("packed_transaction").hex()));
    JsonObject review =
        JsonObject.of("proposer", proposer)
            .with("proposal_name", proposal)
            .with("transaction_id", transaction.id());
    row.fields().forEach(review::with);
    review.with(
        "transaction",
        (JsonContent)
            out -> new TransactionJson(session.abisIfGiven()).transaction(out, transaction));
    return session.arguments().flag("--show-approvals")
        ? approvals().map(all -> review.with("approvals", all))
        : Optional.of(review);
  }

  /** The first version of the contract has only the older table, and keeps no times. */
  private Optional<Collection<JsonObject>> approvals() {
    Optional<Json> timed;
    try {
      timed = row("approvals2");
    } catch (ApiException refusal) {
      if (!refusal.is(ErrorCode.CONTRACT_TABLE_QUERY)) {
        throw refusal;
      }
      return row("approvals").map(row -> byLevel(row, entry -> approval(entry, "approved")));
    }
    return timed.or(() -> row("approvals")).map(row -> byLevel(row, this::provided));
  }

  private static Collection<JsonObject> byLevel(Json row, Function<Json, JsonObject> provided) {
    var byLevel = new TreeMap<PermissionLevel, JsonObject>();
    for (Json entry : row.get("provided_approvals").elements()) {
      byLevel.put(levelOf(entry), provided.apply(entry));
    }
    for (Json entry : row.get("requested_approvals").elements()) {
      byLevel.put(levelOf(entry), requested(entry));
    }
    return byLevel.values();
  }

  private static JsonObject requested(Json entry) {
    JsonObject approval = approval(entry, "unapproved");
    TimePoint time = timeOf(entry);
    return time.equals(TimePoint.EPOCH) ? approval : approval.with("last_unapproval_time", time);
  }

  private JsonObject provided(Json entry) {
    TimePoint time = timeOf(entry);
    JsonObject approval = approval(entry, "approved").with("last_approval_time", time);
    Name contract = MultisigCommands.CONTRACT;
    return session
        .chain()
        .row(contract, contract, Name.of("invals"), levelOf(entry).actor())
        .map(row -> TimePoint.of(row.get("last_invalidation_time").text()))
        .filter(invalidated -> !invalidated.isBefore(time))
        .map(
            invalidated ->
                approval.with("status", "invalidated").with("invalidation_time", invalidated))
        .orElse(approval);
  }

  private static JsonObject approval(Json entry, String status) {
    return JsonObject.of("level", entry.find("level").orElse(entry)).with("status", status);
  }

  private static PermissionLevel levelOf(Json entry) {
    return AuthorityJson.readLevel(entry.find("level").orElse(entry));
  }

  private static TimePoint timeOf(Json entry) {
    return entry.find("time").map(time -> TimePoint.of(time.text())).orElse(TimePoint.EPOCH);
  }

  private Optional<Json> row(String table) {
    return session.chain().row(MultisigCommands.CONTRACT, proposer, Name.of(table), proposal);
  }
}
