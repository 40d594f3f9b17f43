# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_radio_source
label: Radio Source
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

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ len(device.strip()) > 0 }
- ${ frequency > 0 and sample_rate > 0 }
- ${ radio_rate >= 0 and bandwidth >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.radio_source(${device}, ${frequency}, ${sample_rate}, ${gain}, ${antenna}, ${radio_rate}, ${bandwidth})
  callbacks:
  - set_frequency(${frequency})
  - set_gain(${gain})

documentation: |-
  Gives what a radio hears. The full scale of its converter is +-1 for I and for Q. Up to 4194304 samples wait here while the blocks behind are late.

  Device: SoapySDR arguments, such as driver=hackrf or the simulated radio driver=postofdm_sim. For AD-FMCOMMS1 to 4 and Pluto, a libiio URI such as ip:pluto.local or usb:1.4.5.
  Sample Rate: of the stream, which is the profile's.
  Gain: on the driver's scale, or for its stages, as in 'LNA=24,VGA=20'. None is the middle of its range, with a HackRF's amplifier off. 'auto' is the radio's own gain control.
  Antenna: empty for the driver's default.
  Radio's Rate: 0 picks the nearest that the radio has from Sample Rate up. If the two differ, the stream is resampled.
  Bandwidth: the band around the carrier that resampling must keep. 0 stands for 0.8 of Sample Rate.

  Delay: one of the radio's buffers, or up to 32768 samples.

file_format: 1
