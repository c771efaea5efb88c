/**
 * What a feed publishes: a block's records, chosen and decoded with the ABIs of their time. Start
 * at {@link dev.nyala.feeds.record.FeedBlock}.
 */
@NullMarked
package dev.nyala.feeds.record;

import org.jspecify.annotations.NullMarked;
