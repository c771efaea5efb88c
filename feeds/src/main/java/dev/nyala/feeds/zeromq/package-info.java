/**
 * Pushes action traces to a ZeroMQ socket, in the message format of cc32d9's eos_zmq_plugin. Start
 * at {@link dev.nyala.feeds.zeromq.ZmqSink}.
 */
@NullMarked
package dev.nyala.feeds.zeromq;

import org.jspecify.annotations.NullMarked;
