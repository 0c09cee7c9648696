version: 1
meters: 4
start: 2013-03-30
end: 2013-04-01
scenarios: 2
seed: 5
weather: weather.csv
components:
  - {model: models/quick, name: household, annual_kwh: 3500}
  - {model: models/standard, share: 0.5, conditions: {tariff: night}}
