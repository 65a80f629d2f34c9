// Plays part of a URL through GStreamer into a file of samples: URL FROM_SECONDS TO_SECONDS FILE.
// gst-launch cannot seek, so this calls the library, in a process of its own.
const { symbols: gst } = Deno.dlopen("libgstreamer-1.0.so.0", {
  gst_init: { parameters: ["pointer", "pointer"], result: "void" },
  gst_parse_launch: { parameters: ["buffer", "pointer"], result: "pointer" },
  gst_element_set_state: { parameters: ["pointer", "i32"], result: "i32" },
  gst_element_get_state: { parameters: ["pointer", "pointer", "pointer", "u64"], result: "i32" },
  gst_element_seek: {
    parameters: ["pointer", "f64", "i32", "i32", "i32", "i64", "i32", "i64"],
    result: "i32",
  },
  gst_element_get_bus: { parameters: ["pointer"], result: "pointer" },
  gst_bus_timed_pop_filtered: { parameters: ["pointer", "u64", "i32"], result: "pointer" },
});
const [NULL, PAUSED, PLAYING] = [1, 3, 4];
const [FORMAT_TIME, FLUSH, SET, EOS_OR_ERROR] = [3, 1, 1, 3];
const nanoseconds = (seconds: string | number) => BigInt(+seconds * 1e9);

const [url, from, to, file] = Deno.args;
gst.gst_init(null, null);
const description = `souphttpsrc location="${url}" ! mpegaudioparse ! mpg123audiodec ! ` +
  `audio/x-raw,format=S16LE ! filesink location="${file}"\0`;
const pipeline = gst.gst_parse_launch(new TextEncoder().encode(description), null);
gst.gst_element_set_state(pipeline, PAUSED);
gst.gst_element_get_state(pipeline, null, null, nanoseconds(60));
if (!gst.gst_element_seek(pipeline, 1, FORMAT_TIME, FLUSH, SET, nanoseconds(from), SET, nanoseconds(to))) {
  throw new Error("GStreamer refused to seek");
}
gst.gst_element_set_state(pipeline, PLAYING);
gst.gst_bus_timed_pop_filtered(gst.gst_element_get_bus(pipeline), nanoseconds(60), EOS_OR_ERROR);
gst.gst_element_set_state(pipeline, NULL);
