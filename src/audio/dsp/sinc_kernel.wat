;; The resampler's inner loops, in WebAssembly SIMD. After a change, run `deno task wasm`.
;; Every address is a byte offset in the memory. sinc_kernel.ts describes the parameters.
;; Only exactly specified operations are used (no relaxed SIMD), so x64 and ARM give the same samples.
(module
  (import "host" "memory" (memory 0))

  ;; Interleaved 16-bit stereo to two planes of floats, four frames at a time.
  (func (export "split") (param $pcm i32) (param $left i32) (param $right i32) (param $count i32)
    (local $at i32) (local $frames v128)
    (loop $next
      ;; Each 32-bit lane is one frame: left in its low half, right in its high half.
      (local.set $frames (v128.load (i32.add (local.get $pcm) (local.get $at))))
      (v128.store (i32.add (local.get $left) (local.get $at))
        (f32x4.convert_i32x4_s (i32x4.shr_s (i32x4.shl (local.get $frames) (i32.const 16)) (i32.const 16))))
      (v128.store (i32.add (local.get $right) (local.get $at))
        (f32x4.convert_i32x4_s (i32x4.shr_s (local.get $frames) (i32.const 16))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (i32.shl (local.get $count) (i32.const 2))))))

  ;; Two planes of floats to interleaved 16-bit stereo, rounded and clipped, four frames at a time.
  (func (export "join") (param $pcm i32) (param $left i32) (param $right i32) (param $count i32)
    (local $at i32) (local $sides v128)
    (loop $next
      ;; Four left samples, then four right ones. Narrowing clips them.
      (local.set $sides (i16x8.narrow_i32x4_s
        (i32x4.trunc_sat_f32x4_s (f32x4.nearest (v128.load (i32.add (local.get $left) (local.get $at)))))
        (i32x4.trunc_sat_f32x4_s (f32x4.nearest (v128.load (i32.add (local.get $right) (local.get $at)))))))
      (v128.store (i32.add (local.get $pcm) (local.get $at))
        (i8x16.shuffle 0 1 8 9 2 3 10 11 4 5 12 13 6 7 14 15 (local.get $sides) (local.get $sides)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (i32.shl (local.get $count) (i32.const 2))))))

  ;; Makes $count samples (at least one) of both channels. $taps is a multiple of 8.
  (func (export "convolve")
    (param $table i32) (param $taps i32) (param $phases i32)
    (param $left i32) (param $right i32) (param $leftOut i32) (param $rightOut i32) (param $count i32)
    (param $offset f64) (param $step f64) (param $unit f64)
    (local $rowBytes i32) (local $stepBytes i32) (local $phasesPerOffset f64) (local $phase f64)
    (local $row i32) (local $nextRow i32) (local $rowEnd i32) (local $l i32) (local $r i32)
    (local $blend v128) (local $weights v128) (local $sums v128)
    (local $leftA v128) (local $leftB v128) (local $rightA v128) (local $rightB v128)

    (local.set $rowBytes (i32.shl (local.get $taps) (i32.const 2)))
    (local.set $phasesPerOffset (f64.div (f64.convert_i32_s (local.get $phases)) (local.get $unit)))
    ;; The step's whole samples move the input addresses. What is left of it moves $offset.
    (local.set $stepBytes (i32.trunc_f64_s (f64.div (local.get $step) (local.get $unit))))
    (local.set $step
      (f64.sub (local.get $step) (f64.mul (f64.convert_i32_s (local.get $stepBytes)) (local.get $unit))))
    (local.set $stepBytes (i32.shl (local.get $stepBytes) (i32.const 2)))

    (loop $sample
      ;; The phase lies between two rows of the table, and $blend says how far it is towards the second.
      (local.set $phase (f64.mul (local.get $offset) (local.get $phasesPerOffset)))
      (local.set $blend
        (f32x4.splat (f32.demote_f64 (f64.sub (local.get $phase) (f64.floor (local.get $phase))))))
      ;; Adding 2^52 leaves a whole number in the low bits, without the range checks of i32.trunc.
      (local.set $row (i32.add (local.get $table) (i32.mul (local.get $rowBytes)
        (i32.wrap_i64 (i64.reinterpret_f64 (f64.add (f64.floor (local.get $phase)) (f64.const 0x1p52)))))))
      (local.set $rowEnd (local.tee $nextRow (i32.add (local.get $row) (local.get $rowBytes))))
      (local.set $l (local.get $left))
      (local.set $r (local.get $right))
      (local.set $leftA (local.tee $leftB (local.tee $rightA (local.tee $rightB (v128.const i64x2 0 0)))))

      ;; Eight taps a turn. Both channels share the weights. Four separate sums let the additions overlap.
      (loop $tap
        (local.set $weights (v128.load (local.get $row)))
        (local.set $weights (f32x4.add (local.get $weights)
          (f32x4.mul (local.get $blend) (f32x4.sub (v128.load (local.get $nextRow)) (local.get $weights)))))
        (local.set $leftA
          (f32x4.add (local.get $leftA) (f32x4.mul (local.get $weights) (v128.load (local.get $l)))))
        (local.set $rightA
          (f32x4.add (local.get $rightA) (f32x4.mul (local.get $weights) (v128.load (local.get $r)))))

        (local.set $weights (v128.load offset=16 (local.get $row)))
        (local.set $weights (f32x4.add (local.get $weights)
          (f32x4.mul (local.get $blend) (f32x4.sub (v128.load offset=16 (local.get $nextRow)) (local.get $weights)))))
        (local.set $leftB
          (f32x4.add (local.get $leftB) (f32x4.mul (local.get $weights) (v128.load offset=16 (local.get $l)))))
        (local.set $rightB
          (f32x4.add (local.get $rightB) (f32x4.mul (local.get $weights) (v128.load offset=16 (local.get $r)))))

        (local.set $l (i32.add (local.get $l) (i32.const 32)))
        (local.set $r (i32.add (local.get $r) (i32.const 32)))
        (local.set $nextRow (i32.add (local.get $nextRow) (i32.const 32)))
        (br_if $tap (i32.ne (local.tee $row (i32.add (local.get $row) (i32.const 32))) (local.get $rowEnd))))

      ;; Add up the lanes of both channels together: first to (L0+L2, R0+R2, L1+L3, R1+R3), then to (L, R).
      (local.set $leftA (f32x4.add (local.get $leftA) (local.get $leftB)))
      (local.set $rightA (f32x4.add (local.get $rightA) (local.get $rightB)))
      (local.set $sums (f32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $leftA) (local.get $rightA))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $leftA) (local.get $rightA))))
      (local.set $sums (f32x4.add (local.get $sums)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $sums) (local.get $sums))))
      (v128.store32_lane 0 (local.get $leftOut) (local.get $sums))
      (v128.store32_lane 1 (local.get $rightOut) (local.get $sums))

      ;; Move on by one step.
      (local.set $leftOut (i32.add (local.get $leftOut) (i32.const 4)))
      (local.set $rightOut (i32.add (local.get $rightOut) (i32.const 4)))
      (local.set $left (i32.add (local.get $left) (local.get $stepBytes)))
      (local.set $right (i32.add (local.get $right) (local.get $stepBytes)))
      (local.set $offset (f64.add (local.get $offset) (local.get $step)))
      (if (f64.ge (local.get $offset) (local.get $unit))
        (then
          (local.set $offset (f64.sub (local.get $offset) (local.get $unit)))
          (local.set $left (i32.add (local.get $left) (i32.const 4)))
          (local.set $right (i32.add (local.get $right) (i32.const 4)))))
      (br_if $sample (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))))
