package dev.nyala.feeds.record;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;

/** An action that took effect, for one receiver. */
public record ActionRecord(
    BlockInfo block, Digest transactionId, RecordedAction action, Value data, Value returnValue)
    implements FeedRecord {
  @Override
  public void writeFields(JsonWriter out) {
    Action act = action.act();
    block.writeFields(out, "action").field("trx_id", transactionId);
    out.key("global_sequence").unsigned(action.globalSequence());
    out.field("action_ordinal", action.ordinal())
        .field("creator_action_ordinal", action.creatorOrdinal());
    out.field("receiver", action.receiver())
        .field("account", act.account())
        .field("name", act.name())
        .field("context_free", action.contextFree());
    out.key("authorization").array(act.authorization(), AuthorityJson::level);
    data.writeFields(out, "data");
    if (!returnValue.raw().isEmpty()) {
      returnValue.writeFields(out, "return_value");
    }
  }
}
