# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_channel_model
label: Channel Model
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: channel
  label: Channel
  dtype: enum
  default: eva
  options: [awgn, rayleigh, rice, epa, eva, etu, tdl-a, tdl-b, tdl-c, tdl-d, tdl-e, exponential,
    iid-rayleigh, table, measured, own]
  option_labels: [AWGN, Flat Rayleigh, Flat Rice, EPA, EVA, ETU, TDL-A, TDL-B, TDL-C, TDL-D, TDL-E,
    Exponential, I.i.d. Rayleigh, Table of paths, Measured impulse response, Your own]
- id: file
  label: Table of Paths
  dtype: file_open
  default: ''
  hide: ${ 'none' if channel == 'table' else 'all' }
- id: impulse_response
  label: Impulse Response
  dtype: file_open
  default: ''
  hide: ${ 'none' if channel == 'measured' else 'all' }
- id: tap_rate
  label: Tap Rate (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if channel == 'measured' else 'all' }
- id: snapshot_rate
  label: Snapshot Rate (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if channel == 'measured' else 'all' }
- id: function
  label: Function or Name
  dtype: raw
  default: 'lambda samples: samples'
  hide: ${ 'none' if channel == 'own' else 'all' }
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: signal_power
  label: Signal Power
  dtype: real
  default: '0.04'
- id: snr_db
  label: SNR (dB)
  dtype: raw
  default: '20'
- id: doppler
  label: Maximum Doppler (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if channel not in ('awgn', 'iid-rayleigh', 'measured', 'own') else 'all' }
- id: doppler_spectrum
  label: Doppler Spectrum
  dtype: enum
  default: jakes
  options: [jakes, flat]
  option_labels: [Jakes, Flat]
  hide: ${ 'none' if channel not in ('awgn', 'iid-rayleigh', 'measured', 'own') else 'all' }
- id: delay_spread
  label: RMS Delay Spread (s)
  dtype: real
  default: '100e-9'
  hide: ${ 'none' if channel.startswith(('tdl', 'exp')) else 'all' }
- id: k_factor_db
  label: Rice Factor (dB)
  dtype: real
  default: '10'
  hide: ${ 'none' if channel == 'rice' else 'all' }
- id: erasures
  label: Erasure Probability
  dtype: real
  default: '0'
  hide: ${ 'none' if channel == 'iid-rayleigh' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: carrier_offset
  label: Carrier Offset (Hz)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if carrier_offset is None else 'none' }
- id: clock_offset_ppm
  label: Clock Offset (ppm)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if clock_offset_ppm is None else 'none' }
- id: phase_noise
  label: Phase Noise Linewidth (Hz)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if phase_noise is None else 'none' }
- id: iq_gain_db
  label: IQ Gain Error (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if iq_gain_db is None else 'none' }
- id: iq_phase_deg
  label: IQ Phase Error (degrees)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if iq_phase_deg is None else 'none' }
- id: dc_offset_db
  label: DC Offset (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if dc_offset_db is None else 'none' }
- id: adc_bits
  label: ADC Bits
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if adc_bits is None else 'none' }
- id: adc_backoff_db
  label: ADC Back-Off (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if adc_backoff_db is None else 'none' }
- id: amplifier_backoff_db
  label: Amplifier Back-Off (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if amplifier_backoff_db is None else 'none' }
- id: amplifier_smoothness
  label: Amplifier Smoothness
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if amplifier_smoothness is None else 'none' }
- id: carrier_leak_db
  label: Carrier Leak (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if carrier_leak_db is None else 'none' }
- id: gain_step_db
  label: Gain Step (dB)
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if gain_step_db is None else 'none' }
- id: gain_step_rate
  label: Gain Steps per Second
  dtype: raw
  default: None
  category: Front End
  hide: ${ 'part' if gain_step_rate is None else 'none' }
- id: tone_db
  label: Tone Levels (dB)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if tone_db is None else 'none' }
- id: tone_frequency
  label: Tone Frequencies (Hz)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if tone_frequency is None else 'none' }
- id: tone_bandwidth
  label: Tone Bandwidth (Hz)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if tone_bandwidth is None else 'none' }
- id: tone_drift
  label: Tone Drift (Hz/s)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if tone_drift is None else 'none' }
- id: impulse_db
  label: Impulse Level (dB)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if impulse_db is None else 'none' }
- id: impulse_length
  label: Impulse Length (s)
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if impulse_length is None else 'none' }
- id: impulse_rate
  label: Impulses per Second
  dtype: raw
  default: None
  category: Interference
  hide: ${ 'part' if impulse_rate is None else 'none' }

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ sample_rate > 0 }
- ${ signal_power > 0 }
- ${ doppler is None or 0 <= doppler <= sample_rate / 2 }
- ${ 0 <= delay_spread <= 0.1 }
- ${ 0 <= erasures <= 0.99 }
- ${ channel != 'table' or len(file) > 0 }
- ${ channel != 'measured' or len(impulse_response) > 0 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.channel_model(
        ${ function if channel == 'own' else repr(str(channel)) }, ${sample_rate}, ${signal_power}, ${snr_db}, ${seed},
        % if channel == 'table':
        file=${file},
        % elif channel == 'measured':
        impulse_response=${impulse_response}, tap_rate=${tap_rate}, snapshot_rate=${snapshot_rate},
        % endif
        % if channel not in ('awgn', 'iid-rayleigh', 'measured', 'own'):
        doppler=${doppler}, doppler_spectrum='${doppler_spectrum}',
        % endif
        % if channel.startswith(('tdl', 'exp')):
        delay_spread=${delay_spread},
        % elif channel == 'rice':
        k_factor_db=${k_factor_db},
        % elif channel == 'iid-rayleigh':
        erasures=${erasures},
        % endif
        carrier_offset=${carrier_offset},
        clock_offset_ppm=${clock_offset_ppm},
        phase_noise=${phase_noise},
        iq_gain_db=${iq_gain_db},
        iq_phase_deg=${iq_phase_deg},
        dc_offset_db=${dc_offset_db},
        adc_bits=${adc_bits},
        adc_backoff_db=${adc_backoff_db},
        amplifier_backoff_db=${amplifier_backoff_db},
        amplifier_smoothness=${amplifier_smoothness},
        carrier_leak_db=${carrier_leak_db},
        gain_step_db=${gain_step_db},
        gain_step_rate=${gain_step_rate},
        tone_db=${tone_db},
        tone_frequency=${tone_frequency},
        tone_bandwidth=${tone_bandwidth},
        tone_drift=${tone_drift},
        impulse_db=${impulse_db},
        impulse_length=${impulse_length},
        impulse_rate=${impulse_rate},
    )
  # GRC would turn a keyword into self.keyword if the flowgraph had a variable of that name.
  callbacks:
  - update(**{'snr_db':${snr_db}})
  - update(**{'signal_power':${signal_power}})
  - update(**{'doppler':${ doppler if channel not in ('awgn', 'iid-rayleigh', 'measured', 'own') else None }})
  - update(**{'erasures':${ erasures if channel == 'iid-rayleigh' else None }})
  - update(**{'carrier_offset':${carrier_offset}})
  - update(**{'clock_offset_ppm':${clock_offset_ppm}})
  - update(**{'phase_noise':${phase_noise}})
  - update(**{'iq_gain_db':${iq_gain_db}})
  - update(**{'iq_phase_deg':${iq_phase_deg}})
  - update(**{'dc_offset_db':${dc_offset_db}})
  - update(**{'adc_bits':${adc_bits}})
  - update(**{'adc_backoff_db':${adc_backoff_db}})
  - update(**{'amplifier_backoff_db':${amplifier_backoff_db}})
  - update(**{'amplifier_smoothness':${amplifier_smoothness}})
  - update(**{'carrier_leak_db':${carrier_leak_db}})
  - update(**{'gain_step_db':${gain_step_db}})
  - update(**{'tone_db':${tone_db}})
  - update(**{'tone_frequency':${tone_frequency}})
  - update(**{'tone_bandwidth':${tone_bandwidth}})
  - update(**{'tone_drift':${tone_drift}})
  - update(**{'impulse_db':${impulse_db}})

documentation: |-
  The whole path, in this order: amplifier, carrier leak, propagation, clock offset, carrier offset, phase noise, tones, impulses, noise, gain steps, IQ imbalance, DC offset, ADC.

  The propagation has unit mean power. The noise variance is signal_power * 10**(-SNR / 10), over the whole sample rate. Bursts of this module have the power 0.04.

  None leaves the noise or a fault out. Give a number, if only 0 or -200 dB, to change it while running. A Doppler of None is the channel's own: EPA 5 Hz, EVA 70 Hz, ETU 300 Hz, and otherwise 10 Hz.

  The levels of DC, leak, tones and impulses, and the back-offs, are relative to the signal power. The ADC's back-off is 14 dB and the amplifier's smoothness 2 unless given.

  Tone levels and frequencies take a number or a list. Without frequencies, the seed places each tone. Unless given, impulses last 10 us and come 500 times a second, and the gain steps 200 times a second.

  A table of paths is a CSV or text file with a header such as: delay_ns, power_db.

  A measured impulse response is a .npy, .mat or text file of complex taps, with one row for each snapshot. Its taps are one sample apart unless Tap Rate is given. Your own channel is a function from samples to samples, or the name in quotes of one that is registered.

  Delay: none but the paths' own. Interpolation waits for up to 31 samples of lookahead, which are flushed at the end of the stream and of each burst tagged burst_len.

file_format: 1
