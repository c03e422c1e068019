<arena>
  <stylesheet><![CDATA[
    // Change a value. The next spawn has it.
    #Drone~.Shape  { label: Drone; color: #f472b6; sides: 4 }
    #Drone~.Chase  { speed: 85; weave: 0.8 }

    #Dart~.Shape   { label: Dart; color: #fde047; sides: 3 }
    #Dart~.Body    { radius: 10 }
    #Dart~#brain   { speed: 165; agility: 1.6 }

    #Gunner~.Shape { label: Gunner; color: #a78bfa; sides: 5 }
    #Gunner~.Gun   { interval: 1.9; speed: 170; angles: 0 }
    #Gunner~.Health { max: 3 }

    #Hive~.Shape   { label: Hive; color: #fb923c; sides: 6 }
    #Hive~.Body    { radius: 24 }
    #Hive~.Health  { max: 7 }
    #Hive~.Chase   { speed: 42 }
    #Hive~.Splits  { into: Dart; count: 3 }

    #Boss~.Shape   { label: Warden; color: #f43f5e; sides: 8 }
    #Boss~.Body    { radius: 40 }
    #Boss~.Health  { max: 55 }
    #Boss~.Gun     { interval: 1.2; angles: -40 -20 0 20 40 }
    #Boss~.Bounty  { points: 500; gift-chance: 1 }

    .Bounty { points: 10; gift-chance: 0.12 }
    #Gunner~.Bounty, #Hive~.Bounty { points: 30 }

    #Player~.Shape  { color: #5eead4; sides: 3 }
    #Player~.Health { max: 5; grace: 1.2 }
    #Player~.Gun    { interval: 0.16; speed: 620; angles: 0 }

    #Gift~.Body   { radius: 11; team: gift }
    #Gift~.Shape  { sides: 24 }
    #gift #repair~.Shape { color: #4ade80; mark: "+" }
    #gift #repair~.Gift  { heal: 1 }
    #gift #fan~.Shape    { color: #38bdf8; mark: "W" }
    #gift #fan~.Gift     { fan-seconds: 8 }
  ]]></stylesheet>

  <base id="Thing">
    <component class="Body"/>
    <component class="Shape"/>
  </base>
  <base id="Foe" extends="Thing">
    <component class="Health"/>
    <component class="Bounty"/>
    <component class="Chase" id="brain" rules="Brain"/>
  </base>

  <template id="Drone" extends="Foe"/>
  <template id="Dart" extends="Foe"/>
  <template id="Hive" extends="Foe">
    <component class="Splits"/>
  </template>
  <template id="Gunner" extends="Foe">
    <component class="Orbit" id="brain" rules="Brain"/>
    <component class="Gun"/>
  </template>
  <template id="Boss" extends="Gunner"/>

  <template id="Player" extends="Thing">
    <component class="Health"/>
    <component class="Gun"/>
    <component class="Pilot" rules="Brain"/>
  </template>
  <template id="Gift" extends="Thing">
    <component class="Gift" rules="Brain"/>
  </template>

  <!-- List an option again to make it more common. -->
  <select id="enemy">
    <option useTemplate="Drone"/>
    <option useTemplate="Drone"/>
    <option useTemplate="Drone"/>
    <option useTemplate="Dart"/>
    <option useTemplate="Gunner"/>
    <option useTemplate="Hive"/>
  </select>
  <select id="gift" useTemplate="Gift">
    <option id="repair"/>
    <option id="fan"/>
  </select>
</arena>
