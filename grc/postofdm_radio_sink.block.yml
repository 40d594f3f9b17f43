# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_radio_sink
label: Radio Sink
category: '[Post-OFDM]/Radio'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: driver=postofdm_sim
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '915e6'
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: gain
  label: Gain (dB)
  dtype: raw
  default: None
- id: antenna
  label: Antenna
  dtype: string
  default: ''
  hide: ${ 'none' if antenna else 'part' }
- id: radio_rate
  label: Radio's Rate (S/s)
  dtype: real
  default: '0'
  hide: ${ 'none' if radio_rate else 'part' }
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: real
  default: '0'
  hide: part

inputs:
- {label: bursts, domain: stream, dtype: complex}

asserts:
- ${ len(device.strip()) > 0 }
- ${ frequency > 0 and sample_rate > 0 }
- ${ radio_rate >= 0 and bandwidth >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.radio_sink(${device}, ${frequency}, ${sample_rate}, ${gain}, ${antenna}, ${radio_rate}, ${bandwidth})
  callbacks:
  - set_frequency(${frequency})
  - set_gain(${gain})

documentation: |-
  Sends bursts on a radio, with silence between them, so that a lone packet leaves at once. I and Q must stay inside +-1. When the input ends, the last burst is pushed through the radio; stopping the flowgraph sooner drops what is queued. An AD9361 is muted whenever the flowgraph does not run.

  Device: SoapySDR arguments, such as driver=hackrf or the simulated radio driver=postofdm_sim. For AD-FMCOMMS1 to 4 and Pluto, a libiio URI such as ip:pluto.local or usb:1.4.5.
  Sample Rate: of the stream, which is the profile's.
  Gain: on the driver's scale, or for its stages, as in 'VGA=20,AMP=0'. None is the middle of its range, with a HackRF's amplifier off.
  Antenna: empty for the driver's default.
  Radio's Rate: 0 picks the nearest that the radio has from Sample Rate up. If the two differ, the stream is resampled.
  Bandwidth: the band around the carrier that resampling must keep. 0 stands for 0.8 of Sample Rate.

  Delay: the radio's queue, which the silence keeps full.

file_format: 1
