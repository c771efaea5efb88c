package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Session;
import dev.nyala.client.ApiException;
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
        .map(review::describe)
        .ifPresentOrElse(
            session.terminal()::print, () -> session.terminal().remark("Proposal not found"));
  }

  private JsonContent describe(Json row) {
    Transaction transaction = Transaction.read(new ByteReader(row.get("packed_transaction").hex()));
    JsonObject review =
        JsonObject.of("proposer", proposer)
            .with("proposal_name", proposal)
            .with("transaction_id", transaction.id());
    row.fields().forEach(review::with);
    review.with(
        "transaction",
        (JsonContent) out -> new TransactionJson(session.abis()).transaction(out, transaction));
    return session.arguments().flag("--show-approvals")
        ? review.with("approvals", approvals())
        : review;
  }

  private Collection<JsonObject> approvals() {
    var byLevel = new TreeMap<PermissionLevel, JsonObject>();
    timedApprovals()
        .or(() -> row("approvals"))
        .ifPresent(
            row -> {
              row.get("provided_approvals")
                  .elements()
                  .forEach(entry -> byLevel.put(levelOf(entry), provided(entry)));
              row.get("requested_approvals")
                  .elements()
                  .forEach(entry -> byLevel.put(levelOf(entry), requested(entry)));
            });
    return byLevel.values();
  }

  /** The first version of the contract has no such table, and keeps no times. */
  private Optional<Json> timedApprovals() {
    try {
      return row("approvals2");
    } catch (ApiException _) {
      return Optional.empty();
    }
  }

  private static JsonObject requested(Json entry) {
    JsonObject approval = approval(entry, "unapproved");
    timeOf(entry)
        .filter(time -> !time.equals(TimePoint.EPOCH))
        .ifPresent(time -> approval.with("last_unapproval_time", time));
    return approval;
  }

  private JsonObject provided(Json entry) {
    JsonObject approval = approval(entry, "approved");
    timeOf(entry)
        .ifPresent(
            time -> {
              approval.with("last_approval_time", time);
              session
                  .chain()
                  .row(
                      MultisigCommands.CONTRACT,
                      MultisigCommands.CONTRACT,
                      Name.of("invals"),
                      levelOf(entry).actor())
                  .map(row -> TimePoint.of(row.get("last_invalidation_time").text()))
                  .filter(invalidated -> !invalidated.isBefore(time))
                  .ifPresent(
                      invalidated ->
                          approval
                              .with("status", "invalidated")
                              .with("invalidation_time", invalidated));
            });
    return approval;
  }

  private static JsonObject approval(Json entry, String status) {
    return JsonObject.of("level", entry.find("level").orElse(entry)).with("status", status);
  }

  private static PermissionLevel levelOf(Json entry) {
    return AuthorityJson.readLevel(entry.find("level").orElse(entry));
  }

  private static Optional<TimePoint> timeOf(Json entry) {
    return entry.find("time").map(time -> TimePoint.of(time.text()));
  }

  private Optional<Json> row(String table) {
    return session.chain().row(MultisigCommands.CONTRACT, proposer, Name.of(table), proposal);
  }
}
