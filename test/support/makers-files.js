/** Invented files in makers' shapes. Each holds FLOW or WEATHER, at 00:00 UTC on 14 March 2026 and an hour later. */
const lines = (...rows) => rows.join('\n');

export const TAGS = {
  'FI-101': { unit: 't/h' },
  'TI-101': { unit: '°C' },
  AIR: { unit: '°C', column: 'Temp Out' },
  'Wind Speed': { unit: 'm/s' },
  'Wind Dir': { unit: 'deg' },
};
export const WEATHER_TAGS = { airTemperature: 'AIR', windSpeed: 'Wind Speed', windDirection: 'Wind Dir' };

export const FLOW = ['00:00 FI-101 41.5', '00:00 TI-101 250', '01:00 FI-101 42.5', '01:00 TI-101 251'];
export const WEATHER = [
  '00:00 AIR 4.5',
  '00:00 Wind Dir 247.5',
  '00:00 Wind Speed 2',
  '01:00 AIR -3',
  '01:00 Wind Dir 270',
  '01:00 Wind Speed 3',
];

const long = (header, row) =>
  lines(header, row('FI-101', 1, 41.5), row('TI-101', 1, 250), row('FI-101', 2, 42.5), row('TI-101', 2, 251));
const station = (header, first, second) =>
  lines(`${header},Temp Out,Wind Speed,Wind Dir`, `${first},4.5,2,247.5`, `${second},-3,3,270`);

export const FLOW_FILES = {
  'PI DataLink': lines(
    'FI-101,,TI-101,',
    'Number of Values:,2,Number of Values:,2',
    '14-Mar-26 01:00:00,41.5,14-Mar-26 01:00:00,250',
    '14-Mar-26 02:00:00,42.5,14-Mar-26 02:00:00,251',
  ),
  'PI DataLink with gaps and serial days': lines(
    '\\\\PI1\\FI-101,,,\\\\PI1\\TI-101,',
    '46095.0416667,41.5,,46095.0416667,250',
    '46095.0833333,42.5,,46095.0833333,251',
  ),
  'long tables side by side': lines(
    'Tag,Time,Value,Quality,,Tag,Time,Value,Quality',
    'FI-101,2026-03-14 01:00,41.5,Good,,TI-101,2026-03-14 02:00,251,Good',
    'FI-101,2026-03-14 02:00,42.5,Good,,TI-101,2026-03-14 01:00,250,Good',
  ),
  'long tables of different lengths, with numbered headings': lines(
    'Time,Tag,Value,Time.1,Tag.1,Value.1',
    '2026-03-14 01:00,FI-101,41.5,2026-03-14 01:00,TI-101,250',
    ',,,2026-03-14 02:00,TI-101,251',
    ',,,2026-03-14 02:00,FI-101,42.5',
  ),
  'pairs of tag and value beside one time': lines(
    'Time,Tag 1,Value 1,Tag 2,Value 2',
    '2026-03-14 01:00,FI-101,41.5,TI-101,250',
    '2026-03-14 02:00,FI-101,42.5,TI-101,251',
  ),
  'Exaquantum with its paths': long(
    'Item,TimeStamp,Value,Quality',
    (tag, hour, value) => `Root.FCS1.${tag}.PV.Value,2026/03/14 0${hour}:00:00,${value},192`,
  ),
  'DeltaV and Experion': lines(
    'Timestamp,FI-101/AI1/PV.CV,TI-101.DACA.PV',
    '2026-03-14 01:00,41.5,250',
    '2026-03-14 02:00,42.5,251',
  ),
  'PI Vision': long(
    'Data Source,Time,Value',
    (tag, hour, value) => `\\\\PISRV01\\${tag},3/14/2026 ${hour}:00:00 AM,${value}`,
  ),
  'PI Web API': long(
    'Path,Timestamp,Value,UnitsAbbreviation,Good,Questionable,Substituted',
    (tag, hour, value) => `\\\\AF\\Works\\Main|${tag},2026-03-14T0${hour - 1}:00:00Z,${value},,True,False,False`,
  ),
  'Aspen IP.21': long(
    'NAME,IP_TREND_TIME,IP_TREND_VALUE,IP_TREND_QSTATUS',
    (tag, hour, value) => `${tag},14-MAR-26 0${hour}:00:00.0,${value},Good`,
  ),
  'Honeywell PHD': long(
    'TagName,TimeStamp,Value,Confidence,HostName',
    (tag, hour, value) => `${tag}.PV,3/14/2026 ${hour}:00:00 AM,${value},100,PHD1`,
  ),
  Wonderware: long(
    'DateTime,TagName,Value,vValue,Quality,QualityDetail,OPCQuality',
    (tag, hour, value) => `2026-03-14 0${hour}:00:00.0000000,${tag},${value},${value},${hour === 1 ? 133 : 0},192,192`,
  ),
  Exaquantum: long(
    'Item Name,Timestamp,Value,Quality',
    (tag, hour, value) => `Root.FCS0101.${tag}.PV,2026/03/14 0${hour}:00:00,${value},192`,
  ),
  Ignition: long(
    'tagpath,t_stamp,floatvalue',
    (tag, hour, value) => `[default]Steam/${tag},${Date.UTC(2026, 2, 14, hour - 1)},${value}`,
  ),
  'long, with minimum and maximum': long(
    'Tag,Time,Min,Max',
    (tag, hour, value) => `${tag},2026-03-14 0${hour}:00,${value - 1},${value + 1}`,
  ),
  'long, with the time in parts': long(
    'Tag,Year,Month,Day,Hour,Value',
    (tag, hour, value) => `${tag},2026,3,14,${hour},${value}`,
  ),
  Yokogawa: lines(
    'YREC',
    'Measure Data,Version 1.01.03',
    'Start Info,2026/03/14 09:00:00',
    'Time Zone,540',
    'DST,Off',
    'Ch,0001,0001,0002,0002,Message',
    'Tag,FI-101,FI-101,TI-101,TI-101',
    'Unit,kg/h,kg/h,°C,°C',
    'Type,Meas,Meas,Meas,Meas,Message',
    'Kind,Min,Max,Min,Max,Count',
    'Sampling Data',
    '2026/03/14 09:00:00,41400,41600,249.9,250.1,0',
    '2026/03/14 10:00:00,42400,42600,250.9,251.1,1',
    'Massage Data',
    '2026/03/14 10:00:00,Start,Key',
  ),
  Grafana: lines('Time,FI-101,TI-101', '1773446400000,41.5 t/h,250°C', '1773450000000,42500 kg/h,251°C'),
  'merged headings': lines(
    ',FI-101,,,TI-101,,',
    'Time,Min,Avg,Max,Min,Avg,Max',
    '2026-03-14 01:00,40,41.5,49,240,250,255',
    '2026-03-14 02:00,40,42.5,49,240,251,255',
  ),
  'a tag over its time, value and quality': lines(
    'FI-101,,,TI-101,,',
    'Timestamp,Value,Quality,Timestamp,Value,Quality',
    '2026-03-14 01:00,41.5,Good,2026-03-14 02:00,251,Good',
    '2026-03-14 02:00,42.5,Good,2026-03-14 01:00,250,Good',
  ),
  'units among the descriptions': lines(
    'Time,FI-101,TI-101',
    ',Steam flow [kg/h],Header (°F)',
    '2026-03-14 01:00,41500,482',
    '2026-03-14 02:00,42500,483.8',
  ),
  'extremes in brackets': lines(
    'time,FI-101 (min),FI-101 (max),Min TI-101,Max TI-101',
    '2026-03-14 01:00,41,42,249,251',
    '2026-03-14 02:00,42,43,250,252',
  ),
  'settings above': lines(
    'Report,Steam',
    'Tags,FI-101',
    'Start Time,2026-03-14 00:00',
    'Server,Zone,Time zone,Rows',
    'A,North,UTC,2',
    '',
    'Time,FI-101,TI-101',
    '2026-03-14 00:00,41.5,250',
    '2026-03-14 01:00,42.5,251',
  ),
};

export const WEATHER_FILES = {
  'year, month, day and hour': station('Jahr,Monat,Tag,Stunde', '2026,3,14,1', '2026,3,14,2'),
  'parts in any order': station('Minute,Day,Hour,Year,Month', '0,14,1,2026,3', '0,14,2,2026,3'),
  'a month by name': station('Day,Month,Year,Time', '14,Mar,26,01:00', '14,Mar,26,02:00'),
  'hours up to 24': station('Year,Month,Day,Hour (UTC)', '2026,3,13,24', '2026,3,14,1'),
  'a day of the year': station('Year,Julian Day,Time', '2026,73,100', '2026,73,200'),
  'a day of the year with a fraction': station('Year,DOY', '2026,73.041667', '2026,73.083333'),
  'compact hours': station('Station,Obs', '44000,2026031401', '44000,2026031402'),
  'compact minutes with a short year': station('time', '2603140100', '2603140200'),
  MeteoSwiss: station('station_abbr,reference_timestamp', 'BAS,14.03.2026 00:00', 'BAS,14.03.2026 01:00'),
  'Environment Canada': lines(
    'Date/Time (LST),Temp Out (°C),Temp Out Flag,Wind Dir (10s deg),Wind Dir Flag,Wind Speed (km/h)',
    '2026-03-14 01:00,4.5,,24.75,,7.2',
    '2026-03-14 02:00,-3,E,27,,10.8',
  ),
  'ddmmyy beside hhmmss': station('Date,HHMMSS', '140326,010000', '140326,020000'),
  'mmddyy, which the heading says': station('MMDDYY,HHMM', '031426,0100', '031426,0200'),
  'yymmdd beside the time': station('Date,Time', '260314,01:00', '260314,02:00'),
  'ddmmyy and the time in one cell': station('Logged', '140326 0100', '140326 0200'),
  ddmmyyhhmm: station('time', '1403260100', '1403260200'),
  ddmmyyhhmmss: station('time', '140326010000', '140326020000'),
  'a compact date beside the time': station('Date,Time', '20260314,01:00', '20260314,02:00'),
  'a column of zones': station('Time,Time Zone', '2026-03-13 20:00,America/New_York', '2026-03-14 01:00,UTC'),
  'universal and local times': station(
    'WBANNO,UTC_DATE,UTC_TIME,LST_DATE,LST_TIME',
    '53131,20260314,00:00,20260313,1700',
    '53131,20260314,01:00,20260313,1800',
  ),
  'compact minutes, day first': station('time', '140320260100', '140320260200'),
  MIDC: station('Year,DOY,MST', '2026,72,1700', '2026,72,1800'),
  DWD: lines(
    'STATIONS_ID,MESS_DATUM,QN_3,Temp Out,Wind Speed,Wind Dir,eor',
    '44000,202603140000,10,4.5,2,247.5,eor',
    '44000,202603140100,10,-3,3,270,eor',
  ),
  'Open-Meteo': `latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n20.1,79.2,120,19800,Asia/Kolkata,IST\n\n${station('time', '2026-03-14T05:30', '2026-03-14T06:30')}`,
  'NASA POWER': `-BEGIN HEADER-\nDates (month/day/year): 03/14/2026 through 03/14/2026 in LST\nLocation: Latitude  42.5   Longitude 27.3\n-END HEADER-\n${station('YEAR,MO,DY,HR', '2026,3,14,2', '2026,3,14,3')}`,
  'Iowa Environmental Mesonet': lines(
    'station,valid,tmpf,Temp Out,Wind Speed,Wind Dir',
    'DSM,2026-03-14 00:00,40.1,4.5,2,247.5',
    'DSM,2026-03-14 01:00,26.6,-3,3,270',
  ),
  Davis: lines(
    ',,Temp,Hi,Low,Wind,Wind,Hi,Hi',
    'Date,Time,Out,Temp,Temp,Speed,Dir,Speed,Dir',
    '3/14/26,1:00a,4.5,4.7,4.4,2,WSW,5,N',
    '3/14/26,2:00 a,-3,-2,-4,3,W,6,N',
  ),
  'a personal station': lines(
    'Date,Time,Temp Out,Wind Dir,Wind Speed',
    '2026/03/14,1:00 AM,40.1 °F,West-Southwest,7.2 km/h',
    '2026/03/14,2:00 AM,26.6 °F,West,10.8 kmh',
  ),
  HOBO: lines(
    'Plot Title: 123',
    '#,Date Time GMT-05:00,Temp Out °F (LGR S/N: 123),Wind Speed (0.1 m/s),Wind Dir (10s deg)',
    '1,03/13/26 07:00:00 PM,40.1,20,24.75',
    '2,03/13/26 08:00:00 PM,26.6,30,27',
  ),
  EPW: lines(
    'LOCATION,Town,-,-,-,-,45,8,2.0,250',
    'DATA PERIODS,1,1,Data,Sunday,1/1,12/31',
    '2026,3,14,2,60,?,4.5,0,50,101325,0,0,9999,0,0,0,0,0,0,0,247.5,2,0,0',
    '2026,3,14,3,60,?,-3,0,50,101325,0,0,9999,0,0,0,0,0,0,0,270,3,0,0',
  ),
  TMY3: lines(
    '703165,TOWN,AK,-9.0,55,-160,7',
    'Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Wdir (degrees),Wspd (m/s)',
    '03/13/2026,15:00,4.5,247.5,2',
    '03/13/2026,16:00,-3,270,3',
  ),
  NSRDB: lines(
    'Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,Temperature Units,Wind Speed,Version',
    'NSRDB,145809,-,39.73,-105.18,-7,1820,-7,c,m/s,3.2.0',
    'Year,Month,Day,Hour,Minute,GHI,Temperature,Wind Direction,Wind Speed',
    '2026,3,13,17,0,0,4.5,247.5,2',
    '2026,3,13,18,0,0,-3,270,3',
  ),
  PVGIS: lines(
    'Latitude (decimal degrees): 45.000',
    'month,year',
    '3,2026',
    'time(UTC),T2m,WS10m,WD10m',
    '20260314:0000,4.5,2,247.5',
    '20260314:0100,-3,3,270',
    '',
    'T2m: 2-m air temperature (degree Celsius)',
  ),
};

export const ALIGNED_FILES = {
  Davis: [
    WEATHER,
    lines(
      '                  Temp     Hi    Low   Out  Wind  Wind',
      '  Date    Time     Out   Temp   Temp   Hum Speed   Dir',
      '------------------------------------------------------',
      '14/03/26   1:00    4.5    4.7    4.4    81   2.0   WSW',
      '14/03/26   2:00   -3.0          -4.2    82   3.0     W',
    ),
  ],
  'headings on the left, numbers on the right': [
    WEATHER,
    lines(
      'Station: Works 2',
      'Time zone: UTC',
      'Timestamp              Temp Out      Wind Speed    Wind Dir',
      '14 Mar 2026 12:00 AM           4,5           2,0         247,5',
      '14 Mar 2026 01:00 AM          -3,0           3,0         270,0',
    ),
  ],
  'single spaces': [FLOW, lines('time FI-101 [t/h] TI-101', '2026-03-14 01:00 41.5 250', '2026-03-14 02:00 42.50 251')],
  SQLplus: [
    FLOW,
    lines(
      'NAME     IP_TREND_TIME        IP_TREND_VALUE IP_TREND_QSTATUS',
      '-------- -------------------- -------------- ----------------',
      'FI-101   14-MAR-26 01:00:00.0           41.5 Good',
      'TI-101   14-MAR-26 01:00:00.0            250 Good',
      'FI-101   14-MAR-26 02:00:00.0           42.5 Good',
      'TI-101   14-MAR-26 02:00:00.0            251 Good',
      '',
      '(4 rows affected)',
    ),
  ],
  'units in the cells': [
    FLOW,
    lines(
      'Time                        FI-101   TI-101',
      '2026-03-14 03:00 +03:00   41.5 t/h   250 °C',
      '2026-03-14 04:00 +03:00   42.5 t/h   251 °C',
    ),
  ],
};
