# Channels for four new two-way hops at once, among the links of an example register (F.699, F.758 and F.1094).
version: 1
name: Channels for a network at 7 GHz

checks:
  - id: every-link-has-a-channel
    calculation: interference/assignment
    input:
      register: {file: data/register-7ghz.csv}
      proposed: {file: data/network-7ghz.csv}
      arrangement: {first_mhz: 7442, spacing_mhz: 28, count: 5, duplex_spacing_mhz: 154}
      propagation: {method: free-space}
      noise_figure_db: 4
