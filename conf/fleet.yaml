# A neighbourhood mixed from three registered models:
#   fleetdiff generate conf/fleet.yaml --out neighbourhood
# Each component becomes a channel, and `net` is their sum with generation counted negative.
#
# Models trained apart share the calendar, and any weather column that each was trained with.
# Nothing else ties them: a large home is no likelier to have a large heat pump, and a cloudy day
# for the rooftops is an ordinary day for the homes. To keep such ties, train one model on
# meters that record all the channels.
version: 1
meters: 500
start: 2027-01-01
end: 2027-12-31 # included
scenarios: 10
seed: 0
# weather: temperatures.csv # without it, each scenario gets simulated weather

components:
  - model: homes # the first component sets the fleet's time zone
    name: household
    annual_kwh: 3500 # the mean over these meters in a usual year; they still differ

  - model: heat-pumps
    name: heat_pump
    share: 0.3
    annual_kwh: 4000

  - model: rooftops
    name: pv # pv, solar, generation and export count as generation
    share: 0.2
    kwp: 4 # installed on each roof
    # trained_kwp: 5.5 # the mean of the measured roofs; otherwise judged by their peaks
